# A primary and two replicas, in place of deploy/kubernetes/redis.yaml. See docs/operate/deploying.md.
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
          args: [sh, /etc/rfifo-redis/start.sh, node]
          env:
            - name: POD
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            - {name: SELF, value: $(POD).rfifo-redis}
            - {name: FIRST_PRIMARY, value: rfifo-redis-0.rfifo-redis}
            - name: SENTINELS
              value: rfifo-sentinel-0.rfifo-sentinel rfifo-sentinel-1.rfifo-sentinel rfifo-sentinel-2.rfifo-sentinel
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
            requests: {cpu: 500m, memory: 1Gi}
            limits: {cpu: "2", memory: 2Gi}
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
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: rfifo-redis
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: rfifo-redis}
