{{/* The variables that the pod names itself. They win over the Secret's. */}}
{{- define "rfifo.variables" -}}
{{- $name := include "rfifo.name" . -}}
- name: RFIFO_CONFIG
  value: /etc/rfifo/queues.toml
{{- if ne .Values.redis.mode "external" }}
- name: REDIS_PASSWORD
  valueFrom:
    secretKeyRef: {name: {{ include "rfifo.secretName" . }}, key: REDIS_PASSWORD}
{{- /* In the pod, and not in the Secret, so that a change of mode replaces the pods and leaves the Secret alone. */}}
- name: RFIFO_REDIS_URL
{{- if eq .Values.redis.mode "sentinel" }}
  value: redis+sentinel://:$(REDIS_PASSWORD)@{{ $name }}-sentinel-0:26379,{{ $name }}-sentinel-1:26379,{{ $name }}-sentinel-2:26379/main?sentinel_password=$(REDIS_PASSWORD)
{{- else }}
  {{- /* The pod's own name: during a move to Sentinel, the Service's also leads to the new Redis replicas. */}}
  value: redis://:$(REDIS_PASSWORD)@{{ $name }}-redis-0.{{ $name }}-redis:6379
{{- end }}
{{- else if not .Values.settings.RFIFO_REDIS_URL_FILE }}
# Named here so that a Secret without it stops the pod, which would else keep a line of its own.
- name: RFIFO_REDIS_URL
  valueFrom:
    secretKeyRef: {name: {{ include "rfifo.secretName" . }}, key: RFIFO_REDIS_URL}
{{- end }}

{{- $settings := dict
  "RFIFO_JWKS_URL" .Values.auth.jwksUrl
  "RFIFO_AUTH_ISSUER" .Values.auth.issuer
  "RFIFO_AUTH_AUDIENCE" .Values.auth.audience
  "RFIFO_WEBHOOK_URL" (ternary .Values.webhook.url "" (ne .Values.existingSecret ""))
  "RFIFO_WEBHOOK_EVENTS" (join "," .Values.webhook.events)
  "RFIFO_ARCHIVE" .Values.archive.url
  "RFIFO_SIGNING_KEY" (ternary "/etc/rfifo-signing/signing.pem" "" (ne .Values.archive.signingKeySecret ""))
  "RFIFO_WAIT_FOR_REPLICAS" (ternary "1" "" (eq .Values.redis.mode "sentinel"))
}}
{{- range $variable, $value := .Values.settings }}
  {{- /* As JSON, or Helm would write a million as 1e+06. */}}
  {{- $_ := set $settings $variable (ternary $value (toJson $value) (kindIs "string" $value)) }}
{{- end }}
{{- range $variable, $value := $settings }}
{{- if $value }}
- name: {{ $variable }}
  {{- /* Kubernetes expands $(NAME), and reads $$ as $. */}}
  value: {{ $value | replace "$" "$$" | quote }}
{{- end }}
{{- end }}
{{- end }}

{{/* The secrets among the values, as JSON. A webhook's address may hold one. */}}
{{- define "rfifo.givenSecrets" -}}
{{ toJson (dict
  "RFIFO_AUTH_SECRET" .Values.auth.secret
  "RFIFO_REDIS_URL" .Values.redis.url
  "RFIFO_WEBHOOK_URL" .Values.webhook.url
  "RFIFO_WEBHOOK_SECRET" .Values.webhook.secret
) }}
{{- end }}
