# One persistent server, with no failover. Leave this file out if you have a Redis of your own.
# `make manifests` writes this file from deploy/helm.
apiVersion: v1
kind: Service
metadata:
  name: rfifo-redis
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: rfifo-redis}
  ports:
    - {name: redis, port: 6379, targetPort: redis}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: rfifo-redis
spec:
  serviceName: rfifo-redis
  replicas: 1
  selector:
    matchLabels: {app.kubernetes.io/name: rfifo-redis}
  template:
    metadata:
      labels: {app.kubernetes.io/name: rfifo-redis, app.kubernetes.io/component: rfifo-store}
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 1000
        fsGroup: 1000
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: redis
          image: redis:7.2-alpine
          # A server that has run alone must not go back to a role that it had among three nodes.
          args: [
            sh, -c, 'rm -f node.conf && exec redis-server "$$@"', sh,
            --appendonly, "yes",
            --appendfsync, always,
            --save, "",
            --maxmemory, 1gb,
            --maxmemory-policy, noeviction,
            --requirepass, $(REDISCLI_AUTH),
          ]
          env:
            - name: REDISCLI_AUTH
              valueFrom:
                secretKeyRef: {name: rfifo, key: REDIS_PASSWORD}
          ports:
            - {name: redis, containerPort: 6379}
          livenessProbe:
            tcpSocket: {port: redis}
          # It answers LOADING until it has read its data.
          readinessProbe:
            exec:
              command: [sh, -c, "redis-cli ping | grep -q PONG"]
            periodSeconds: 2
            timeoutSeconds: 2
          resources:
            limits:
              cpu: "2"
              memory: 2Gi
            requests:
              cpu: 500m
              memory: 1Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 5Gi}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: rfifo-redis
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/component: rfifo-store}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: rfifo}
        - podSelector:
            matchLabels: {app.kubernetes.io/component: rfifo-store}
      ports:
        - port: redis
