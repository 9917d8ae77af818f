{{- if .Values.monitoring.alerts }}
{{- $groups := list }}
{{- range $file, $_ := .Files.Glob "files/prometheus/*_alerts.yml" }}
  {{- $groups = concat $groups ($.Files.Get $file | fromYaml).groups }}
{{- end -}}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ include "rfifo.name" . }}
  labels: {{ toJson .Values.monitoring.labels }}
spec:
  groups:
    {{- toYaml $groups | nindent 4 }}
{{- end }}
