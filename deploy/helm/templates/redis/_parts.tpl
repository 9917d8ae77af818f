{{/* What the pods of Redis and of the Sentinels have in common. */}}
{{- define "rfifo.redis.pod" }}
      {{- include "rfifo.placement" .Values.redis }}
      {{- include "rfifo.pullSecrets" . }}
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 1000
        fsGroup: 1000
        seccompProfile: {type: RuntimeDefault}
{{- end }}

{{- define "rfifo.redis.password" -}}
- name: REDISCLI_AUTH
  valueFrom:
    secretKeyRef: {name: {{ include "rfifo.secretName" . }}, key: REDIS_PASSWORD}
{{- end }}

{{/* Takes the storage and its class. */}}
{{- define "rfifo.redis.volume" -}}
volumeClaimTemplates:
  - metadata:
      name: data
    spec:
      accessModes: [ReadWriteOnce]
      {{- with .storageClass }}
      storageClassName: {{ quote . }}
      {{- end }}
      resources:
        requests: {storage: {{ .storage -}} }
{{- end }}
