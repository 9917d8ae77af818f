{{- if eq .Values.redis.mode "sentinel" }}
{{- include "rfifo.redis.members" (dict
  "root" .
  "name" (print (include "rfifo.name" .) "-sentinel")
  "role" "sentinel"
  "flags" list
  "port" 26379
  "readiness" "redis-cli -p 26379 ping | grep -q PONG"
  "resources" (dict "requests" (dict "cpu" "100m" "memory" "32Mi") "limits" (dict "cpu" "500m" "memory" "128Mi"))
  "storage" "1Gi"
) }}
{{- end }}
