{{- if not .Values.queues.existingConfigMap -}}
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "rfifo.name" . }}-queues
data:
  queues.toml: {{ .Values.queues.toml | default (.Files.Get "files/queues/queues.toml") | toJson }}
  {{- range $file, $text := .Values.queues.files }}
  {{ quote $file }}: {{ toJson $text }}
  {{- end }}
{{- end }}
