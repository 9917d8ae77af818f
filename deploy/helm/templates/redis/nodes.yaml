{{- if eq .Values.redis.mode "sentinel" }}
{{- include "rfifo.redis.members" (dict
  "root" .
  "name" (print (include "rfifo.name" .) "-redis")
  "role" "node"
  "flags" (list "--maxmemory" .Values.redis.maxmemory)
  "port" 6379
  "readiness" "redis-cli role | grep -qxE 'master|connected'"
  "resources" .Values.redis.resources
  "storage" .Values.redis.storage
) }}
{{- end }}
