# Who may reach Redis.
# `make manifests` writes this file from deploy/helm.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: rfifo-redis
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/component: rfifo-store}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: rfifo}
        - podSelector:
            matchLabels: {app.kubernetes.io/component: rfifo-store}
      ports:
        - port: redis
