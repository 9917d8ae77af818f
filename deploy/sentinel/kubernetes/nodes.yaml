# A primary and two replicas, in place of deploy/kubernetes/redis.yaml. See docs/operate/deploying.md.
# `make manifests` writes this file from deploy/helm.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: rfifo-redis
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: rfifo-redis}
---
# An address that outlives the pod, because a Sentinel stalls while it looks up a name.
apiVersion: v1
kind: Service
metadata:
  name: rfifo-redis-0
spec:
  publishNotReadyAddresses: true
  selector: {statefulset.kubernetes.io/pod-name: rfifo-redis-0}
  ports:
    - {name: redis, port: 6379, targetPort: redis}
---
# An address that outlives the pod, because a Sentinel stalls while it looks up a name.
apiVersion: v1
kind: Service
metadata:
  name: rfifo-redis-1
spec:
  publishNotReadyAddresses: true
  selector: {statefulset.kubernetes.io/pod-name: rfifo-redis-1}
  ports:
    - {name: redis, port: 6379, targetPort: redis}
---
# An address that outlives the pod, because a Sentinel stalls while it looks up a name.
apiVersion: v1
kind: Service
metadata:
  name: rfifo-redis-2
spec:
  publishNotReadyAddresses: true
  selector: {statefulset.kubernetes.io/pod-name: rfifo-redis-2}
  ports:
    - {name: redis, port: 6379, targetPort: redis}
---
apiVersion: v1
kind: Service
metadata:
  name: rfifo-redis
spec:
  clusterIP: None
  # They must find each other before they are ready.
  publishNotReadyAddresses: true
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
  replicas: 3
  # A pod that can't start must not hold back the others.
  podManagementPolicy: Parallel
  # In a rolling update, time for one to catch up before the next is stopped.
  minReadySeconds: 30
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
      # The links give ADDRESSES its values.
      enableServiceLinks: true
      # Two on one machine would make its loss two faults.
      affinity:
        podAntiAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - topologyKey: kubernetes.io/hostname
              labelSelector:
                matchLabels: {app.kubernetes.io/name: rfifo-redis}
      containers:
        - name: node
          image: redis:7.2-alpine
          args: [sh, /etc/rfifo-redis/start.sh, node, --maxmemory, 1gb]
          env:
            - name: POD
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            - {name: SELF, value: $(POD).rfifo-redis}
            - {name: FIRST_PRIMARY, value: rfifo-redis-0.rfifo-redis}
            - name: SENTINELS
              value: rfifo-sentinel-0.rfifo-sentinel rfifo-sentinel-1.rfifo-sentinel rfifo-sentinel-2.rfifo-sentinel
            - name: ADDRESSES
              value: >-
                rfifo-redis-0.rfifo-redis=$(RFIFO_REDIS_0_SERVICE_HOST)
                rfifo-redis-1.rfifo-redis=$(RFIFO_REDIS_1_SERVICE_HOST)
                rfifo-redis-2.rfifo-redis=$(RFIFO_REDIS_2_SERVICE_HOST)
                rfifo-sentinel-0.rfifo-sentinel=$(RFIFO_SENTINEL_0_SERVICE_HOST)
                rfifo-sentinel-1.rfifo-sentinel=$(RFIFO_SENTINEL_1_SERVICE_HOST)
                rfifo-sentinel-2.rfifo-sentinel=$(RFIFO_SENTINEL_2_SERVICE_HOST)
            # Or the link of a Service named "node" or "sentinel" would set them.
            - {name: NODE_PORT, value: "6379"}
            - {name: SENTINEL_PORT, value: "26379"}
            - name: REDISCLI_AUTH
              valueFrom:
                secretKeyRef: {name: rfifo, key: REDIS_PASSWORD}
          ports:
            - {name: redis, containerPort: 6379}
          readinessProbe:
            exec:
              command: [sh, -c, "redis-cli role | grep -qxE 'master|connected'"]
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
            - {name: settings, mountPath: /etc/rfifo-redis, readOnly: true}
      volumes:
        - name: settings
          configMap: {name: rfifo-redis}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 5Gi}
