{{- $name := include "astrocyte.fullname" . -}}
{{- $isMutual := and .Values.tls.enabled .Values.tls.mutual -}}
{{- /* After its grace period the server takes up to 5 seconds to close. */ -}}
{{- $shutdownSeconds := add .Values.shutdown.delaySeconds .Values.shutdown.graceSeconds 5 -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $name }}
  labels:
    {{- include "astrocyte.labels" . | nindent 4 }}
spec:
  {{- if not .Values.autoscaling.enabled }}
  replicas: {{ .Values.replicaCount }}
  {{- end }}
  strategy:
    {{- if .Values.database.existingSecret }}
    type: RollingUpdate
    rollingUpdate: { maxSurge: 1, maxUnavailable: 0 }
    {{- else }}
    {{- /* The old pod must let go of the ledger before the new one can open it. */}}
    type: Recreate
    {{- end }}
  selector:
    matchLabels:
      {{- include "astrocyte.selector" . | nindent 6 }}
  template:
    metadata:
      {{- $labels := include "astrocyte.selector" . | fromYaml }}
      {{- $annotations := dict "checksum/config" (include "astrocyte.config" . | sha256sum) }}
      {{- if .Values.istio.enabled }}
      {{- $_ := set $labels "sidecar.istio.io/inject" "true" }}
      {{- $proxy := dict "holdApplicationUntilProxyStarts" true "terminationDrainDuration" (printf "%ds" $shutdownSeconds) }}
      {{- $_ := set $annotations "proxy.istio.io/config" (toJson $proxy) }}
      {{- end }}
      labels:
        {{- merge $labels .Values.podLabels | toYaml | nindent 8 }}
      annotations:
        {{- mergeOverwrite $annotations .Values.podAnnotations | toYaml | nindent 8 }}
    spec:
      {{- include "astrocyte.pod" . | nindent 6 }}
      serviceAccountName: {{ .Values.serviceAccount.existingName | default $name | quote }}
      terminationGracePeriodSeconds: {{ add $shutdownSeconds 5 }}
      topologySpreadConstraints:
        {{- with .Values.topologySpreadConstraints }}
        {{- toYaml . | nindent 8 }}
        {{- else }}
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              {{- include "astrocyte.selector" . | nindent 14 }}
        {{- end }}
      containers:
        - name: astrocyte
          args: [serve]
          {{- include "astrocyte.container" . | nindent 10 }}
          ports:
            - { name: api, containerPort: 8080 }
          {{- /* The kubelet's gRPC probe has no TLS. Its HTTPS probe sends no certificate, and needs none. */}}
          {{- range $probe, $path := dict "startup" "/live" "liveness" "/live" "readiness" "/health" }}
          {{ $probe }}Probe:
            httpGet:
              path: {{ $path }}
              port: api
              scheme: {{ ternary "HTTPS" "HTTP" $.Values.tls.enabled }}
            {{- index $.Values.probes $probe | toYaml | nindent 12 }}
          {{- end }}
          lifecycle:
            preStop:
              exec:
                command: [sleep, {{ .Values.shutdown.delaySeconds | quote }}]
          resources:
            {{- toYaml .Values.resources | nindent 12 }}
          volumeMounts:
            - { name: config, mountPath: /etc/astrocyte/config, readOnly: true }
            - { name: data, mountPath: /var/lib/astrocyte }
            - { name: tmp, mountPath: /tmp }
            {{- if .Values.tls.enabled }}
            - { name: tls, mountPath: /etc/astrocyte/tls, readOnly: true }
            {{- end }}
            {{- if $isMutual }}
            - { name: client-ca, mountPath: /etc/astrocyte/client-ca, readOnly: true }
            {{- end }}
            {{- with .Values.extraVolumeMounts }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
      volumes:
        - name: config
          configMap:
            name: {{ $name }}
        - name: data
          {{- if .Values.database.existingSecret }}
          emptyDir: {}
          {{- else }}
          persistentVolumeClaim:
            claimName: {{ .Values.persistence.existingClaim | default $name | quote }}
          {{- end }}
        - name: tmp
          emptyDir: {}
        {{- if .Values.tls.enabled }}
        - name: tls
          secret:
            secretName: {{ include "astrocyte.tlsSecret" . | quote }}
            {{- /* 0440: the pod's fsGroup may read the key. */}}
            defaultMode: 288
        {{- end }}
        {{- if $isMutual }}
        - name: client-ca
          secret:
            secretName: {{ .Values.tls.clientCaSecret | default (include "astrocyte.tlsSecret" .) | quote }}
            items:
              - { key: ca.crt, path: ca.crt }
        {{- end }}
        {{- with .Values.extraVolumes }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
