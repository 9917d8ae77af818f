{{/*
Three nodes or three Sentinels, with their Services and budget. Takes the chart's context as `root`, the StatefulSet's
`name`, and the container's `role`, `flags`, `port`, `readiness`, `resources` and `storage`.
*/}}
{{- define "rfifo.redis.members" -}}
{{- $release := include "rfifo.name" .root -}}
{{- range $number := until 3 -}}
# An address that outlives the pod, because a Sentinel stalls while it looks up a name.
apiVersion: v1
kind: Service
metadata:
  name: {{ $.name }}-{{ $number }}
spec:
  publishNotReadyAddresses: true
  selector: {statefulset.kubernetes.io/pod-name: {{ $.name }}-{{ $number -}} }
  ports:
    - {name: redis, port: {{ $.port }}, targetPort: redis}
---
{{ end -}}
apiVersion: v1
kind: Service
metadata:
  name: {{ .name }}
spec:
  clusterIP: None
  # They must find each other before they are ready.
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/name: {{ .name -}} }
  ports:
    - {name: redis, port: {{ .port }}, targetPort: redis}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: {{ .name }}
spec:
  serviceName: {{ .name }}
  replicas: 3
  # A pod that can't start must not hold back the others.
  podManagementPolicy: Parallel
  # In a rolling update, time for one to catch up before the next is stopped.
  minReadySeconds: 30
  selector:
    matchLabels: {app.kubernetes.io/name: {{ .name -}} }
  template:
    metadata:
      labels: {app.kubernetes.io/name: {{ .name }}, app.kubernetes.io/component: {{ $release }}-store}
    spec:
      {{- include "rfifo.redis.pod" .root }}
      # The links give ADDRESSES its values.
      enableServiceLinks: true
      # Two on one machine would make its loss two faults.
      affinity:
        podAntiAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - topologyKey: kubernetes.io/hostname
              labelSelector:
                matchLabels: {app.kubernetes.io/name: {{ .name -}} }
      containers:
        - name: {{ .role }}
          image: {{ .root.Values.redis.image }}
          args: [sh, /etc/rfifo-redis/start.sh, {{ prepend .flags .role | join ", " }}]
          env:
            - name: POD
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            - {name: SELF, value: $(POD).{{ .name -}} }
            - {name: FIRST_PRIMARY, value: {{ $release }}-redis-0.{{ $release }}-redis}
            - name: SENTINELS
              value:{{ range until 3 }} {{ $release }}-sentinel-{{ . }}.{{ $release }}-sentinel{{ end }}
            - name: ADDRESSES
              value: >-
                {{- range $set := list (print $release "-redis") (print $release "-sentinel") }}
                {{- range until 3 }}
                {{ $set }}-{{ . }}.{{ $set }}=$({{ $set | upper | replace "-" "_" }}_{{ . }}_SERVICE_HOST)
                {{- end }}
                {{- end }}
            # Or the link of a Service named "node" or "sentinel" would set them.
            - {name: NODE_PORT, value: "6379"}
            - {name: SENTINEL_PORT, value: "26379"}
            {{- include "rfifo.redis.password" .root | nindent 12 }}
          ports:
            - {name: redis, containerPort: {{ .port -}} }
          readinessProbe:
            exec:
              command: [sh, -c, {{ quote .readiness }}]
            periodSeconds: 2
            timeoutSeconds: 2
          resources:
            {{- toYaml .resources | nindent 12 }}
          {{- include "rfifo.confined" . | nindent 10 }}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: settings, mountPath: /etc/rfifo-redis, readOnly: true}
      volumes:
        - name: settings
          configMap: {name: {{ $release }}-redis}
  {{- include "rfifo.redis.volume" (dict "storage" .storage "storageClass" .root.Values.redis.storageClass) | nindent 2 }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ .name }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: {{ .name -}} }
{{- end }}
