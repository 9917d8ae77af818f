#!/usr/bin/env bash
# Writes the plain manifests from the chart: render-manifests.sh [the folder that stands for deploy/]
set -euo pipefail
chart=$(dirname "$0")
target=${1:-$chart/..}
mkdir -p "$target/kubernetes" "$target/sentinel/kubernetes"

# write FILE REDIS_MODE NOTE TEMPLATE...
write() {
  local file=$1 mode=$2 note=$3 text
  shift 3
  text=$(helm template rfifo "$chart" --kube-version 1.31.0 "${@/#/--show-only=templates/}" \
    --set "redis.mode=$mode,existingSecret=rfifo,queues.existingConfigMap=rfifo-queues,ingress.enabled=true" \
    2> >(grep -v "found symbolic link" >&2))
  # The single Redis was released without this field, and Kubernetes refuses to change it.
  [ "$mode" != single ] || text=$(grep -v podManagementPolicy <<<"$text")
  {
    echo "# $note"
    echo "# \`make manifests\` writes this file from deploy/helm."
    sed -e 1d -e '/^# Source: /d' <<<"$text"
  } >"$target/$file"
}

# As for an external Redis, so that the Secret's URL says which one is used.
write kubernetes/deployment.yaml external \
  'Needs the Secret "rfifo" and the ConfigMap "rfifo-queues": see docs/operate/deploying.md.' service/deployment.yaml
write kubernetes/services.yaml external "The ways to the replicas." service/services.yaml
write kubernetes/disruption-budget.yaml external "A drain takes one replica at a time." service/disruption-budget.yaml
write kubernetes/ingress.yaml external "Add your host, TLS and ingress class." service/ingress.yaml
write kubernetes/redis.yaml single \
  "One persistent server, with no failover. Leave this file out if you have a Redis of your own." \
  redis/single.yaml redis/network-policy.yaml

write sentinel/kubernetes/nodes.yaml sentinel \
  "A primary and two replicas, in place of deploy/kubernetes/redis.yaml. See docs/operate/deploying.md." redis/nodes.yaml
write sentinel/kubernetes/sentinels.yaml sentinel "The three Sentinels." redis/sentinels.yaml
write sentinel/kubernetes/configuration.yaml sentinel "The files of deploy/sentinel." redis/configuration.yaml
write sentinel/kubernetes/network-policy.yaml sentinel "Who may reach Redis." redis/network-policy.yaml
