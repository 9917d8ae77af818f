{{- $name := include "rfifo.name" . }}
{{- if eq .Values.redis.mode "single" -}}
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: {{ $name }}-redis
spec:
  serviceName: {{ $name }}-redis
  replicas: 1
  {{- /* That of the three nodes. It can't be changed, and they take this StatefulSet over. */}}
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app.kubernetes.io/name: {{ $name }}-redis}
  template:
    metadata:
      labels: {app.kubernetes.io/name: {{ $name }}-redis, app.kubernetes.io/component: {{ $name }}-store}
    spec:
      {{- include "rfifo.redis.pod" . }}
      containers:
        - name: redis
          image: {{ .Values.redis.image }}
          # A server that has run alone must not go back to a role that it had among three nodes.
          args: [
            sh, -c, 'rm -f node.conf && exec redis-server "$$@"', sh,
            --appendonly, "yes",
            --appendfsync, always,
            --save, "",
            --maxmemory, {{ .Values.redis.maxmemory }},
            --maxmemory-policy, noeviction,
            --requirepass, $(REDISCLI_AUTH),
          ]
          env:
            {{- include "rfifo.redis.password" . | nindent 12 }}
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
            {{- toYaml .Values.redis.resources | nindent 12 }}
          {{- include "rfifo.confined" . | nindent 10 }}
          volumeMounts:
            - {name: data, mountPath: /data}
  {{- include "rfifo.redis.volume" .Values.redis | nindent 2 }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}-redis
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: {{ $name }}-redis}
  ports:
    - {name: redis, port: 6379, targetPort: redis}
{{- end }}
