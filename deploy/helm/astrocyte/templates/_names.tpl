{{/* Short enough for the suffixes that the other objects add. */}}
{{- define "astrocyte.fullname" -}}
{{- $fromRelease := ternary .Release.Name (printf "%s-astrocyte" .Release.Name) (contains "astrocyte" .Release.Name) -}}
{{- .Values.fullnameOverride | default $fromRelease | trunc 55 | trimSuffix "-" -}}
{{- end -}}

{{- define "astrocyte.releaseLabels" -}}
app.kubernetes.io/name: astrocyte
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{/* The component keeps the migration's pod out of the Service and the disruption budget. */}}
{{- define "astrocyte.selector" -}}
{{ include "astrocyte.releaseLabels" . }}
app.kubernetes.io/component: server
{{- end -}}

{{- define "astrocyte.labels" -}}
{{ include "astrocyte.releaseLabels" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
helm.sh/chart: {{ printf "%s-%s" .Chart.Name .Chart.Version | replace "+" "_" }}
{{- end -}}

{{- define "astrocyte.image" -}}
{{- if .Values.image.digest -}}
{{ .Values.image.repository }}@{{ .Values.image.digest }}
{{- else -}}
{{ .Values.image.repository }}:{{ .Values.image.tag | default .Chart.AppVersion }}
{{- end -}}
{{- end -}}

{{- define "astrocyte.tlsSecret" -}}
{{ .Values.tls.existingSecret | default (printf "%s-tls" (include "astrocyte.fullname" .)) }}
{{- end -}}

{{- define "astrocyte.serviceHost" -}}
{{ include "astrocyte.fullname" . }}.{{ .Release.Namespace }}.svc
{{- end -}}
