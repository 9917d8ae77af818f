# The ways to the replicas.
# `make manifests` writes this file from deploy/helm.
apiVersion: v1
kind: Service
metadata:
  name: rfifo
spec:
  selector: {app.kubernetes.io/name: rfifo}
  ports:
    - {name: http, port: 80, targetPort: http}
---
# Lists every pod for Prometheus. A pod that has lost Redis is not ready, and its metrics are what says so.
apiVersion: v1
kind: Service
metadata:
  name: rfifo-metrics
  labels: {app.kubernetes.io/name: rfifo-metrics}
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/name: rfifo}
  ports:
    - {name: http, port: 8000, targetPort: http}
