{{/* Where pods may run. Takes the values that have nodeSelector and tolerations. */}}
{{- define "rfifo.placement" -}}
{{- with .nodeSelector }}
      nodeSelector: {{ toJson . }}
{{- end }}
{{- with .tolerations }}
      tolerations: {{ toJson . }}
{{- end }}
{{- end }}

{{- define "rfifo.pullSecrets" -}}
{{- with .Values.image.pullSecrets }}
      imagePullSecrets:
      {{- range . }}
        - name: {{ quote . }}
      {{- end }}
{{- end }}
{{- end }}

{{- define "rfifo.confined" -}}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}
{{- end }}
