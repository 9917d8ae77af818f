{{/* What the name of each of the release's objects starts with. */}}
{{- define "rfifo.name" -}}
{{ .Release.Name }}{{ if not (contains "rfifo" .Release.Name) }}-rfifo{{ end }}
{{- end }}

{{- define "rfifo.secretName" -}}
{{ .Values.existingSecret | default (include "rfifo.name" .) }}
{{- end }}
