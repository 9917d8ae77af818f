{{- $name := include "rfifo.name" . -}}
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}
spec:
  selector: {app.kubernetes.io/name: {{ $name -}} }
  ports:
    - {name: http, port: 80, targetPort: http}
---
# Lists every pod for Prometheus. A pod that has lost Redis is not ready, and its metrics are what says so.
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}-metrics
  labels: {app.kubernetes.io/name: {{ $name }}-metrics}
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/name: {{ $name -}} }
  ports:
    - {name: http, port: 8000, targetPort: http}
