# docs/operate/deploying.md shows how to install the chart, and docs/operate/configuration.md explains the settings.

image:
  # Built from deploy/Dockerfile. Put your registry in front.
  repository: randomized-fifo
  # Empty for the chart's version.
  tag: ""
  pullSecrets: []

replicas: 2
# One worker uses one core at most.
resources:
  requests: {cpu: 500m, memory: 256Mi}
  limits: {cpu: "1", memory: 1Gi}
podAnnotations: {}
nodeSelector: {}
tolerations: []

# A Secret of yours, in place of the chart's. Each key becomes a variable, so it may hold any setting, such as
# RFIFO_AUTH_SECRET. It needs REDIS_PASSWORD, of letters and digits, or RFIFO_REDIS_URL for an external Redis.
existingSecret: ""
# A Secret whose keys become files in /etc/rfifo-secrets, such as the certificates of an external Redis.
mountedSecret: ""

auth:
  # Empty for a random one, which upgrades keep.
  secret: ""
  # Your issuer. Its claim settings go in `settings`.
  jwksUrl: ""
  issuer: ""
  audience: ""

webhook:
  url: ""
  secret: ""
  # Empty for all types.
  events: []

archive:
  # An address such as s3://BUCKET/PREFIX. Empty for no archive.
  url: ""
  # A Secret of yours with AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY, AWS_REGION and any AWS_ENDPOINT_URL.
  credentialsSecret: ""
  # A Secret of yours with the key as signing.pem. Pods read it when they start, so rotate by naming a new Secret.
  signingKeySecret: ""

# Any other setting by its variable, as in RFIFO_LOG_LEVEL: debug.
settings: {}

queues:
  # The queue file's text, as from --set-file queues.toml=PATH. Empty for the sample queue.
  toml: ""
  # The text of each file that it names, such as a lot_file, by the file's name.
  files: {}
  # A ConfigMap of yours that has queues.toml, in place of both.
  existingConfigMap: ""

redis:
  # single: one server. sentinel: three nodes and three Sentinels, on three machines. external: your own.
  mode: single
  # Only for an external Redis.
  url: ""
  # The rest is for the other two modes.
  image: redis:7.2-alpine
  maxmemory: 1gb
  # Twice maxmemory, for the fork that rewrites the append-only file.
  resources:
    requests: {cpu: 500m, memory: 1Gi}
    limits: {cpu: "2", memory: 2Gi}
  # Kubernetes refuses a later change to these two.
  storage: 5Gi
  storageClass: ""
  nodeSelector: {}
  tolerations: []

ingress:
  enabled: false
  className: ""
  host: ""
  # The Secret that has the host's certificate.
  tlsSecret: ""
  annotations: {}

# These need the Prometheus Operator.
monitoring:
  serviceMonitor: false
  # The rules cover every release that a Prometheus scrapes, so turn them on in only one.
  alerts: false
  # Those by which your Prometheus selects monitors and rules.
  labels: {}
