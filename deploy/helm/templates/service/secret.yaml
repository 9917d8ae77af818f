{{- if not .Values.existingSecret }}
{{- $name := include "rfifo.name" . }}
{{- $stored := (lookup "v1" "Secret" .Release.Namespace $name).data | default dict }}
{{- $secrets := include "rfifo.givenSecrets" . | fromJson }}
{{- range $key := list "REDIS_PASSWORD" "RFIFO_AUTH_SECRET" }}
  {{- if not (or (get $secrets $key) (get $.Values.settings (print $key "_FILE"))) }}
    {{- $_ := set $secrets $key (get $stored $key | b64dec | default (randAlphaNum 64)) }}
  {{- end }}
{{- end -}}
apiVersion: v1
kind: Secret
metadata:
  name: {{ $name }}
  annotations:
    # Redis' volumes outlive the release, and so must their password.
    helm.sh/resource-policy: keep
data:
  {{- range $key, $value := $secrets }}
  {{- if $value }}
  {{ $key }}: {{ b64enc $value | quote }}
  {{- end }}
  {{- end }}
{{- end }}
