# A drain takes one replica at a time.
# `make manifests` writes this file from deploy/helm.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: rfifo
spec:
  maxUnavailable: 1
  # While Redis is away no pod is ready, which must not block the drain of a node.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {app.kubernetes.io/name: rfifo}
