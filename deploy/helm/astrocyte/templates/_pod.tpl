{{/* What the pods of the server and of the migration have in common. */}}
{{- define "astrocyte.pod" -}}
automountServiceAccountToken: false
enableServiceLinks: false
securityContext:
  {{- toYaml .Values.podSecurityContext | nindent 2 }}
{{- range $key := list "imagePullSecrets" "nodeSelector" "tolerations" "affinity" "priorityClassName" }}
{{- with index $.Values $key }}
{{ dict $key . | toYaml }}
{{- end }}
{{- end }}
{{- end -}}

{{/* What their containers have in common. */}}
{{- define "astrocyte.container" -}}
image: {{ include "astrocyte.image" . | quote }}
imagePullPolicy: {{ .Values.image.pullPolicy }}
securityContext:
  {{- toYaml .Values.securityContext | nindent 2 }}
env:
  - name: ASTROCYTE_CONFIG_PATH
    value: /etc/astrocyte/config/astrocyte.yaml
  {{- with .Values.database.existingSecret }}
  - name: ASTROCYTE_DATABASE_URL
    valueFrom:
      secretKeyRef:
        name: {{ . | quote }}
        key: {{ $.Values.database.urlKey | quote }}
  {{- end }}
  {{- with .Values.env }}
  {{- toYaml . | nindent 2 }}
  {{- end }}
{{- with .Values.envFrom }}
envFrom:
  {{- toYaml . | nindent 2 }}
{{- end }}
{{- end -}}
