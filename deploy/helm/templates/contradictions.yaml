{{- /* Refuses values that pass the schema one by one but not together. A schema's message could not say why. */}}
{{- $faults := list }}
{{- with .Values }}
  {{- $external := eq .redis.mode "external" }}

  {{- if and .redis.url (not $external) }}
    {{- $faults = append $faults "redis.url needs redis.mode=external." }}
  {{- end }}
  {{- if and $external (not (or .redis.url .existingSecret .settings.RFIFO_REDIS_URL_FILE)) }}
    {{- $faults = append $faults "redis.mode=external needs redis.url, or an existingSecret that has RFIFO_REDIS_URL." }}
  {{- end }}
  {{- if and .settings.RFIFO_REDIS_URL_FILE (or .redis.url (not $external)) }}
    {{- $faults = append $faults "settings.RFIFO_REDIS_URL_FILE needs redis.mode=external, and no redis.url." }}
  {{- end }}
  {{- if and (eq .redis.mode "single") (int .settings.RFIFO_WAIT_FOR_REPLICAS) }}
    {{- $faults = append $faults "settings.RFIFO_WAIT_FOR_REPLICAS needs Redis replicas, and redis.mode=single has none." }}
  {{- end }}
  {{- if and (eq .redis.mode "sentinel") (gt (int .settings.RFIFO_WAIT_FOR_REPLICAS) 2) }}
    {{- $faults = append $faults "settings.RFIFO_WAIT_FOR_REPLICAS is more than the two Redis replicas of redis.mode=sentinel." }}
  {{- end }}

  {{- range $key, $given := dict "auth.secret" .auth.secret "webhook.secret" .webhook.secret "redis.url" .redis.url }}
    {{- if and $given $.Values.existingSecret }}
      {{- $faults = append $faults (printf "%s can't be used with existingSecret. Put it in that Secret." $key) }}
    {{- end }}
  {{- end }}
  {{- range $variable, $given := dict
    "RFIFO_AUTH_SECRET" .auth.secret "RFIFO_JWKS_URL" .auth.jwksUrl
    "RFIFO_WEBHOOK_URL" .webhook.url "RFIFO_WEBHOOK_SECRET" .webhook.secret
  }}
    {{- if and $given (get $.Values.settings (print $variable "_FILE")) }}
      {{- $faults = append $faults (printf "settings.%s_FILE and the value that it replaces are both set." $variable) }}
    {{- end }}
  {{- end }}
  {{- if and .auth.secret (lt (len .auth.secret) 32) }}
    {{- $faults = append $faults "auth.secret needs 32 or more characters." }}
  {{- end }}
  {{- if not .existingSecret }}
    {{- $address := or .webhook.url .settings.RFIFO_WEBHOOK_URL_FILE }}
    {{- if and $address (not (or .webhook.secret .settings.RFIFO_WEBHOOK_SECRET_FILE)) }}
      {{- $faults = append $faults "webhook.url needs webhook.secret, or an existingSecret that has RFIFO_WEBHOOK_SECRET." }}
    {{- end }}
    {{- if and (or .webhook.secret .webhook.events) (not $address) }}
      {{- $faults = append $faults "webhook.secret and webhook.events need webhook.url." }}
    {{- end }}
  {{- end }}

  {{- if and .archive.url (not (hasPrefix "s3://" .archive.url)) }}
    {{- $faults = append $faults "archive.url must start with s3://, since the pods share no folder." }}
  {{- end }}
  {{- if and (or .archive.credentialsSecret .archive.signingKeySecret) (not .archive.url) }}
    {{- $faults = append $faults "archive.credentialsSecret and archive.signingKeySecret need archive.url." }}
  {{- end }}

  {{- range $variable, $instead := dict
    "RFIFO_AUTH_SECRET" "Use auth.secret."
    "RFIFO_JWKS_URL" "Use auth.jwksUrl."
    "RFIFO_AUTH_ISSUER" "Use auth.issuer."
    "RFIFO_AUTH_AUDIENCE" "Use auth.audience."
    "RFIFO_WEBHOOK_URL" "Use webhook.url."
    "RFIFO_WEBHOOK_SECRET" "Use webhook.secret."
    "RFIFO_WEBHOOK_EVENTS" "Use webhook.events."
    "RFIFO_ARCHIVE" "Use archive.url."
    "RFIFO_SIGNING_KEY" "Use archive.signingKeySecret."
    "RFIFO_REDIS_URL" "Use redis.url."
    "RFIFO_REDIS_PASSWORD" "Put it in redis.url, or in an existingSecret."
    "RFIFO_REDIS_SENTINEL_PASSWORD" "Put it in redis.url, or in an existingSecret."
    "RFIFO_CONFIG" "Use queues.toml."
    "RFIFO_PORT" "The probes and Services expect the image's port."
  }}
    {{- if hasKey $.Values.settings $variable }}
      {{- $faults = append $faults (printf "settings.%s is not allowed. %s" $variable $instead) }}
    {{- end }}
  {{- end }}

  {{- if and .queues.existingConfigMap (or .queues.toml .queues.files) }}
    {{- $faults = append $faults "queues.existingConfigMap can't be used with queues.toml or queues.files." }}
  {{- end }}
  {{- if hasKey .queues.files "queues.toml" }}
    {{- $faults = append $faults "queues.files can't hold the queue file. Use queues.toml." }}
  {{- end }}
  {{- if and .ingress.tlsSecret (not .ingress.host) }}
    {{- $faults = append $faults "ingress.tlsSecret needs ingress.host." }}
  {{- end }}
{{- end }}

{{- /* A StatefulSet's name may have 52 characters, and "-sentinel" takes nine. */}}
{{- if not (regexMatch "^[a-z][a-z0-9-]{0,42}$" (include "rfifo.name" .)) }}
  {{- $faults = append $faults "The release's name must start with a letter, have no dot, and have at most 37 characters." }}
{{- end }}

{{- if $faults }}
  {{- fail (printf "\n- %s" (join "\n- " $faults)) }}
{{- end }}
