{{- if and .Values.tls.enabled (not .Values.tls.existingSecret) (not .Values.tls.certManager.issuerRef) }}
{{- $name := include "astrocyte.fullname" . }}
apiVersion: cert-manager.io/v1
kind: Issuer
metadata:
  name: {{ $name }}-root
  labels:
    {{- include "astrocyte.labels" . | nindent 4 }}
spec:
  selfSigned: {}
---
apiVersion: cert-manager.io/v1
kind: Certificate
metadata:
  name: {{ $name }}-ca
  labels:
    {{- include "astrocyte.labels" . | nindent 4 }}
spec:
  isCA: true
  secretName: {{ $name }}-ca
  commonName: {{ $name }}-ca
  duration: 87600h
  {{- /* A renewal keeps the key, so that the certificates that it signed stay good. */}}
  privateKey: { algorithm: ECDSA, size: 256, encoding: PKCS8, rotationPolicy: Never }
  issuerRef:
    name: {{ $name }}-root
    kind: Issuer
---
apiVersion: cert-manager.io/v1
kind: Issuer
metadata:
  name: {{ $name }}-ca
  labels:
    {{- include "astrocyte.labels" . | nindent 4 }}
spec:
  ca:
    secretName: {{ $name }}-ca
{{- end }}
