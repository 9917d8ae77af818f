{{- $name := include "rfifo.name" . }}
{{- if ne .Values.redis.mode "external" -}}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ $name }}-redis
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/component: {{ $name }}-store}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: {{ $name -}} }
        - podSelector:
            matchLabels: {app.kubernetes.io/component: {{ $name }}-store}
      ports:
        - port: redis
{{- end }}
