# Add your host, TLS and ingress class.
# `make manifests` writes this file from deploy/helm.
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: rfifo
spec:
  rules:
    - http:
        # They are listed so that /metrics stays inside the cluster.
        paths:
          - path: /v1
            pathType: Prefix
            backend:
              service: {name: rfifo, port: {name: http}}
          - path: /console
            pathType: Prefix
            backend:
              service: {name: rfifo, port: {name: http}}
          - path: /driver
            pathType: Prefix
            backend:
              service: {name: rfifo, port: {name: http}}
