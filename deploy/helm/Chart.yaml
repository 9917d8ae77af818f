apiVersion: v2
name: rfifo
description: Randomized FIFO, a queue service for airport ride-hail.
version: 0.2.0
appVersion: 0.2.0
# The suffix lets in the versions of managed clusters, such as 1.31.2-eks-1.
kubeVersion: ">=1.31.0-0"
