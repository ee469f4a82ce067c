{{- /* Renders nothing. It stops a release whose values are unsafe, or would be ignored. */ -}}
{{- $values := .Values -}}
{{- $certManager := $values.tls.certManager -}}
{{- $isMutual := and $values.tls.enabled $values.tls.mutual -}}
{{- $problems := list -}}

{{- if not $values.image.repository -}}
  {{- $problems = append $problems "Set image.repository to where you pushed the image." -}}
{{- end -}}

{{- if $values.database.existingSecret -}}
  {{- if or $values.persistence.existingClaim $values.persistence.storageClassName -}}
    {{- $problems = append $problems "persistence has no effect beside database.existingSecret." -}}
  {{- end -}}
{{- else if or (gt (int $values.replicaCount) 1) $values.autoscaling.enabled -}}
  {{- $problems = append $problems "Only one process can use the embedded store. For more replicas or autoscaling, set database.existingSecret." -}}
{{- end -}}

{{- if $values.autoscaling.enabled -}}
  {{- if gt (int $values.autoscaling.minReplicas) (int $values.autoscaling.maxReplicas) -}}
    {{- $problems = append $problems "autoscaling.minReplicas is above autoscaling.maxReplicas." -}}
  {{- end -}}
  {{- if not (dig "requests" "cpu" "" ($values.resources | default dict)) -}}
    {{- $problems = append $problems "autoscaling needs resources.requests.cpu." -}}
  {{- end -}}
{{- end -}}

{{- if include "astrocyte.authenticates" . -}}
  {{- if $values.allowUnauthenticated -}}
    {{- $problems = append $problems "allowUnauthenticated has no effect, since authentication is configured." -}}
  {{- end -}}
{{- else if not $values.allowUnauthenticated -}}
  {{- $problems = append $problems "With no authentication, whoever reaches a pod may read and delete every memory. Use tls.mutual, istio.enabled or tokens under config.auth, or accept that with allowUnauthenticated." -}}
{{- else if ne $values.service.type "ClusterIP" -}}
  {{- $problems = append $problems "With no authentication, service.type must be ClusterIP." -}}
{{- end -}}

{{- if and $values.service.headless (or (ne $values.service.type "ClusterIP") (ne (int $values.service.port) 8080)) -}}
  {{- $problems = append $problems "service.headless needs service.type ClusterIP and service.port 8080, since callers reach the pods directly." -}}
{{- end -}}

{{- if and $values.istio.enabled $values.tls.enabled -}}
  {{- $problems = append $problems "istio.enabled needs tls.enabled: false, since the sidecar cannot name the caller inside TLS." -}}
{{- end -}}
{{- if and $values.istio.enabled $values.serviceMonitor.enabled -}}
  {{- $problems = append $problems "A ServiceMonitor cannot scrape through Istio's strict mTLS. Use Istio's merged metrics, with prometheus.io podAnnotations." -}}
{{- end -}}

{{- if and $values.tls.existingSecret (not $values.tls.enabled) -}}
  {{- $problems = append $problems "tls.existingSecret has no effect without tls.enabled." -}}
{{- end -}}
{{- if and (or $values.tls.clientCaSecret $certManager.clients) (not $isMutual) -}}
  {{- $problems = append $problems "tls.clientCaSecret and tls.certManager.clients have no effect without tls.enabled and tls.mutual." -}}
{{- end -}}
{{- if and (or $certManager.issuerRef $certManager.dnsNames $certManager.clients) (or $values.tls.existingSecret (not $values.tls.enabled)) -}}
  {{- $problems = append $problems "tls.certManager has no effect beside tls.existingSecret, or without tls.enabled." -}}
{{- end -}}

{{- if and $values.networkPolicy.enabled (not $values.networkPolicy.from) -}}
  {{- $problems = append $problems "networkPolicy.from is empty, which would let every peer in." -}}
{{- end -}}
{{- if and (not $values.networkPolicy.enabled) (or $values.networkPolicy.from $values.networkPolicy.egress) -}}
  {{- $problems = append $problems "networkPolicy's rules have no effect without networkPolicy.enabled." -}}
{{- end -}}
{{- if and $values.serviceAccount.existingName $values.serviceAccount.annotations -}}
  {{- $problems = append $problems "serviceAccount.annotations has no effect beside serviceAccount.existingName." -}}
{{- end -}}

{{- $owners := dict
  "tls" "tls"
  "data_dir" "persistence"
  "vector_store_config.db_path" "persistence"
  "database_url" "database.existingSecret"
  "database_config.migrate_on_start" "migration.enabled"
  "deployment.host" "ASTROCYTE_HOST in env"
  "deployment.port" "service.port"
  "deployment.allow_unauthenticated" "allowUnauthenticated"
  "deployment.shutdown_grace_seconds" "shutdown.graceSeconds"
-}}
{{- range $path, $owner := $owners -}}
  {{- $keys := splitList "." $path -}}
  {{- $section := ternary $values.config (get $values.config (first $keys) | default dict) (eq (len $keys) 1) -}}
  {{- if hasKey $section (last $keys) -}}
    {{- $problems = append $problems (printf "config.%s is the chart's to set. Use %s." $path $owner) -}}
  {{- end -}}
{{- end -}}

{{- if $problems -}}
  {{- fail (printf "\n%s" (join "\n" $problems)) -}}
{{- end -}}
