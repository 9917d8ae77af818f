{{- $name := include "rfifo.name" . -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $name }}
spec:
  replicas: {{ .Values.replicas }}
  selector:
    matchLabels: {app.kubernetes.io/name: {{ $name -}} }
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    metadata:
      labels: {app.kubernetes.io/name: {{ $name -}} }
      {{- $annotations := deepCopy .Values.podAnnotations }}
      {{- if not .Values.existingSecret }}
        {{- /* Pods read the Secret only when they start. */}}
        {{- $_ := set $annotations "checksum/secrets" (include "rfifo.givenSecrets" . | sha256sum) }}
      {{- end }}
      {{- with $annotations }}
      annotations: {{ toJson . }}
      {{- end }}
    spec:
      {{- include "rfifo.placement" .Values }}
      {{- include "rfifo.pullSecrets" . }}
      # Links would add variables such as RFIFO_PORT, which are not settings.
      enableServiceLinks: false
      automountServiceAccountToken: false
      # The preStop wait, the 10 s that the service may take to stop, and some to spare.
      terminationGracePeriodSeconds: 20
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: {{ $name -}} }
      containers:
        - name: rfifo
          # Built from deploy/Dockerfile. Put your registry in front.
          image: {{ .Values.image.repository }}:{{ .Values.image.tag | default .Chart.AppVersion }}
          ports:
            - {name: http, containerPort: 8000}
          env:
            {{- include "rfifo.variables" . | nindent 12 }}
          envFrom:
            - secretRef: {name: {{ include "rfifo.secretName" . -}} }
            {{- with .Values.archive.credentialsSecret }}
            - secretRef: {name: {{ quote . -}} }
            {{- end }}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 30
          # Not /readyz: a restart does not fix Redis.
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 3
          lifecycle:
            # Keeps serving until the proxies have learned that the pod is going.
            preStop:
              exec:
                command: [sleep, "5"]
          resources:
            {{- toYaml .Values.resources | nindent 12 }}
          {{- include "rfifo.confined" . | nindent 10 }}
          volumeMounts:
            # No subPath: such a mount never sees the ConfigMap change.
            - {name: queues, mountPath: /etc/rfifo, readOnly: true}
            - {name: tmp, mountPath: /tmp}
            {{- if .Values.mountedSecret }}
            - {name: secrets, mountPath: /etc/rfifo-secrets, readOnly: true}
            {{- end }}
            {{- if .Values.archive.signingKeySecret }}
            - {name: signing-key, mountPath: /etc/rfifo-signing, readOnly: true}
            {{- end }}
      volumes:
        - name: queues
          configMap: {name: {{ .Values.queues.existingConfigMap | default (print $name "-queues") -}} }
        - name: tmp
          emptyDir: {sizeLimit: 64Mi}
        {{- with .Values.archive.signingKeySecret }}
        - name: signing-key
          secret: {secretName: {{ quote . }}, items: [{key: signing.pem, path: signing.pem}]}
        {{- end }}
        {{- with .Values.mountedSecret }}
        - name: secrets
          secret: {secretName: {{ quote . -}} }
        {{- end }}
