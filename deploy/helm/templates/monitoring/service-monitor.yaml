{{- $name := include "rfifo.name" . }}
{{- if .Values.monitoring.serviceMonitor -}}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ $name }}
  labels: {{ toJson .Values.monitoring.labels }}
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: {{ $name }}-metrics}
  endpoints:
    - port: http
      interval: 15s
      # The alerts expect a job that starts with "rfifo", and tell deployments apart by it.
      relabelings:
        - {action: replace, targetLabel: job, replacement: rfifo/{{ .Release.Namespace }}/{{ .Release.Name -}} }
{{- end }}
