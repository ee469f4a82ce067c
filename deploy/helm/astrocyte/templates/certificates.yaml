{{- if and .Values.tls.enabled (not .Values.tls.existingSecret) }}
{{- $name := include "astrocyte.fullname" . }}
{{- $settings := .Values.tls.certManager }}
{{- $issuer := $settings.issuerRef | default (dict "name" (printf "%s-ca" $name) "kind" "Issuer") }}
apiVersion: cert-manager.io/v1
kind: Certificate
metadata:
  name: {{ $name }}
  labels:
    {{- include "astrocyte.labels" . | nindent 4 }}
spec:
  secretName: {{ include "astrocyte.tlsSecret" . }}
  commonName: {{ $name }}
  dnsNames:
    - {{ $name }}
    - {{ $name }}.{{ .Release.Namespace }}
    - {{ include "astrocyte.serviceHost" . }}
    - {{ include "astrocyte.serviceHost" . }}.cluster.local
    {{- if not $settings.issuerRef }}
    {{- /* For kubectl port-forward. */}}
    - localhost
    {{- end }}
    {{- range $settings.dnsNames }}
    - {{ . | quote }}
    {{- end }}
  usages: [digital signature, server auth]
  duration: {{ $settings.duration }}
  privateKey: { algorithm: ECDSA, size: 256, encoding: PKCS8, rotationPolicy: Always }
  issuerRef:
    {{- toYaml $issuer | nindent 4 }}
{{- range $settings.clients }}
---
apiVersion: cert-manager.io/v1
kind: Certificate
metadata:
  name: {{ $name }}-client-{{ . }}
  labels:
    {{- include "astrocyte.labels" $ | nindent 4 }}
spec:
  secretName: {{ $name }}-client-{{ . }}
  commonName: {{ . | quote }}
  uris: ["spiffe://astrocyte.local/{{ . }}"]
  usages: [digital signature, client auth]
  duration: {{ $settings.duration }}
  privateKey: { algorithm: ECDSA, size: 256, encoding: PKCS8, rotationPolicy: Always }
  issuerRef:
    {{- toYaml $issuer | nindent 4 }}
{{- end }}
{{- end }}
