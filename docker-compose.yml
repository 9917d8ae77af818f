# Two replicas behind a proxy, with Redis, Prometheus and Grafana. docs/operate/deploying.md shows how to start it.

x-confined: &confined
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: local

x-replica: &replica
  <<: *confined
  build:
    context: .
    dockerfile: deploy/Dockerfile
  # Any setting can go in .env. The service does not start without RFIFO_AUTH_SECRET or RFIFO_JWKS_URL.
  env_file: [{path: .env, required: false}]
  environment:
    RFIFO_AUTH_SECRET: "${RFIFO_AUTH_SECRET:-}"
    # To use RFIFO_REDIS_URL_FILE, set this one to nothing.
    RFIFO_REDIS_URL: "${RFIFO_REDIS_URL-redis://:${REDIS_PASSWORD}@redis:6379}"
    RFIFO_CONFIG: "${RFIFO_CONFIG:-/etc/rfifo/queues.toml}"
    # To do without an archive, set this to nothing.
    RFIFO_ARCHIVE: "${RFIFO_ARCHIVE-/archive}"
    # Where the proxy and Prometheus call.
    RFIFO_PORT: "8000"
    # It is in .env too, but it is not the service's to know.
    GRAFANA_PASSWORD: ""
  # A folder: a mount of one file would miss an editor's save, which replaces the file.
  volumes: ["./deploy/queues:/etc/rfifo:ro", "archive:/archive"]
  read_only: true
  tmpfs: [/tmp]
  networks: [web, store]
  depends_on:
    redis: {condition: service_healthy}

services:
  rfifo-1: *replica
  rfifo-2: *replica

  proxy:
    <<: *confined
    image: nginx:1.31-alpine
    command: [sh, /etc/rfifo-proxy/start.sh]
    user: "101:101"
    ports: ["${PROXY_ADDRESS:-127.0.0.1}:8000:8080"]
    volumes: ["./deploy/nginx:/etc/rfifo-proxy:ro"]
    read_only: true
    tmpfs: [/tmp]
    ulimits:
      nofile: 65536
    networks: [web]
    # Not on their health: it must start while one is down.
    depends_on: [rfifo-1, rfifo-2]

  redis:
    <<: *confined
    image: redis:7.2-alpine
    user: redis
    # A server that has run alone must not go back to a role that it had among three nodes.
    command: [
      sh, -c, 'rm -f node.conf && exec redis-server "$$@"', sh,
      --appendonly, "yes",
      --appendfsync, always,
      --save, "",
      --maxmemory, 1gb,
      --maxmemory-policy, noeviction,
      --requirepass, "${REDIS_PASSWORD:?set it to random letters and digits}",
    ]
    environment:
      REDISCLI_AUTH: "${REDIS_PASSWORD:?set it to random letters and digits}"
    volumes: ["redis-data:/data"]
    networks: [store]
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 5s
      start_period: 60s

  prometheus:
    <<: *confined
    image: prom/prometheus:v3.5.0
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["./deploy/prometheus:/etc/prometheus:ro", "prometheus-data:/prometheus"]
    networks: [web]

  grafana:
    <<: *confined
    image: grafana/grafana:12.1.0
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: "${GRAFANA_PASSWORD:?set it to the password for the admin user}"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/rfifo.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
    volumes:
      - ./deploy/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./deploy/grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana-data:/var/lib/grafana
    networks: [web]
    depends_on: [prometheus]

networks:
  web: {}
  store: {internal: true}

volumes:
  archive: {}
  redis-data: {}
  prometheus-data: {}
  grafana-data: {}
