{{/* Not empty if callers must say who they are. */}}
{{- define "astrocyte.authenticates" -}}
{{- $auth := .Values.config.auth | default dict -}}
{{- $byCertificate := or (and .Values.tls.enabled .Values.tls.mutual) .Values.istio.enabled (dig "trusted_proxies" "addresses" list $auth) -}}
{{- $byToken := or $auth.jwt $auth.oidc $auth.shared_key (dig "api_keys" "enabled" false $auth) -}}
{{- if or $byCertificate $byToken }}true{{ end -}}
{{- end -}}

{{/* astrocyte.yaml: the chart's defaults, then the config value, then what other values decide. */}}
{{- define "astrocyte.config" -}}
{{- $config := dict -}}
{{- if include "astrocyte.authenticates" . -}}
  {{- /* Otherwise any certificate from a shared issuer, or any workload in the mesh, could do everything. */ -}}
  {{- if dig "access_control" "enabled" true .Values.config -}}
    {{- $_ := set $config "access_control" (dict "enabled" true "default_policy" "deny") -}}
  {{- end -}}
{{- else -}}
  {{- $_ := set $config "deployment" (dict "allow_unauthenticated" .Values.allowUnauthenticated) -}}
{{- end -}}
{{- if .Values.istio.enabled -}}
  {{- /* The sidecar connects to its pod from these addresses, and nothing outside the pod can. */ -}}
  {{- $_ := set $config "auth" (dict "trusted_proxies" (dict "addresses" (list "127.0.0.6" "::6"))) -}}
{{- end -}}

{{- $decided := dict "deployment" (dict "shutdown_grace_seconds" .Values.shutdown.graceSeconds) -}}
{{- if .Values.tls.enabled -}}
  {{- $tls := dict "cert_file" "/etc/astrocyte/tls/tls.crt" "key_file" "/etc/astrocyte/tls/tls.key" -}}
  {{- if .Values.tls.mutual -}}
    {{- $_ := set $tls "client_ca_file" "/etc/astrocyte/client-ca/ca.crt" -}}
  {{- end -}}
  {{- $_ := set $decided "tls" $tls -}}
{{- end -}}
{{- if .Values.database.existingSecret -}}
  {{- $_ := set $decided "database_config" (dict "migrate_on_start" (not .Values.migration.enabled)) -}}
{{- end -}}
{{- if .Values.serviceMonitor.enabled -}}
  {{- $_ := set $decided "observability" (dict "prometheus_enabled" true) -}}
{{- end -}}
{{- mergeOverwrite $config (deepCopy .Values.config) $decided | toYaml -}}
{{- end -}}
