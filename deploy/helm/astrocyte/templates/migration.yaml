{{- /*
Hooks run before the release's other objects are made or changed. So the job has its own copy of
the configuration, and uses neither the chart's service account nor its certificates.
*/ -}}
{{- if and .Values.database.existingSecret .Values.migration.enabled }}
{{- $name := printf "%s-migrate" (include "astrocyte.fullname" .) }}
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ $name }}
  labels:
    {{- include "astrocyte.labels" . | nindent 4 }}
  annotations:
    helm.sh/hook: pre-install,pre-upgrade
    helm.sh/hook-weight: "-1"
    {{- /* Not on success: some tools take that to mean before the job has run. */}}
    helm.sh/hook-delete-policy: before-hook-creation
data:
  astrocyte.yaml: |
    {{- include "astrocyte.config" . | nindent 4 }}
---
apiVersion: batch/v1
kind: Job
metadata:
  name: {{ $name }}
  labels:
    {{- include "astrocyte.labels" . | nindent 4 }}
  annotations:
    helm.sh/hook: pre-install,pre-upgrade
    helm.sh/hook-weight: "0"
    helm.sh/hook-delete-policy: before-hook-creation,hook-succeeded
spec:
  backoffLimit: 2
  activeDeadlineSeconds: {{ int .Values.migration.activeDeadlineSeconds }}
  template:
    metadata:
      {{- $labels := include "astrocyte.releaseLabels" . | fromYaml }}
      {{- $_ := set $labels "app.kubernetes.io/component" "migration" }}
      labels:
        {{- /* A sidecar that is not a native one would keep the job from ever ending. */}}
        {{- merge $labels .Values.migration.podLabels (dict "sidecar.istio.io/inject" "false") | toYaml | nindent 8 }}
    spec:
      {{- include "astrocyte.pod" . | nindent 6 }}
      {{- with .Values.serviceAccount.existingName }}
      serviceAccountName: {{ . | quote }}
      {{- end }}
      restartPolicy: Never
      containers:
        - name: migrate
          args: [migrate]
          {{- include "astrocyte.container" . | nindent 10 }}
          resources:
            {{- toYaml .Values.migration.resources | nindent 12 }}
          volumeMounts:
            - { name: config, mountPath: /etc/astrocyte/config, readOnly: true }
            - { name: tmp, mountPath: /tmp }
            {{- with .Values.extraVolumeMounts }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
      volumes:
        - name: config
          configMap:
            name: {{ $name }}
        - name: tmp
          emptyDir: {}
        {{- with .Values.extraVolumes }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
{{- end }}
