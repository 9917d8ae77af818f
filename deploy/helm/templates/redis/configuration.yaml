{{- if eq .Values.redis.mode "sentinel" -}}
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "rfifo.name" . }}-redis
data:
  {{- (.Files.Glob "files/sentinel/*.{conf,sh}").AsConfig | nindent 2 }}
{{- end }}
