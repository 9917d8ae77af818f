# Needs the Secret "rfifo" and the ConfigMap "rfifo-queues": see docs/operate/deploying.md.
# `make manifests` writes this file from deploy/helm.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: rfifo
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: rfifo}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    metadata:
      labels: {app.kubernetes.io/name: rfifo}
    spec:
      # Links would add variables such as RFIFO_PORT, which are not settings.
      enableServiceLinks: false
      automountServiceAccountToken: false
      # The preStop wait, the 10 s that the service may take to stop, and some to spare.
      terminationGracePeriodSeconds: 20
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: rfifo}
      containers:
        - name: rfifo
          # Built from deploy/Dockerfile. Put your registry in front.
          image: randomized-fifo:0.2.0
          ports:
            - {name: http, containerPort: 8000}
          env:
            - name: RFIFO_CONFIG
              value: /etc/rfifo/queues.toml
            # Named here so that a Secret without it stops the pod, which would else keep a line of its own.
            - name: RFIFO_REDIS_URL
              valueFrom:
                secretKeyRef: {name: rfifo, key: RFIFO_REDIS_URL}
          envFrom:
            - secretRef: {name: rfifo}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 30
          # Not /readyz: a restart does not fix Redis.
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 3
          lifecycle:
            # Keeps serving until the proxies have learned that the pod is going.
            preStop:
              exec:
                command: [sleep, "5"]
          resources:
            limits:
              cpu: "1"
              memory: 1Gi
            requests:
              cpu: 500m
              memory: 256Mi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            # No subPath: such a mount never sees the ConfigMap change.
            - {name: queues, mountPath: /etc/rfifo, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: queues
          configMap: {name: rfifo-queues}
        - name: tmp
          emptyDir: {sizeLimit: 64Mi}
