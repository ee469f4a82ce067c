{{- if .Values.istio.enabled }}
apiVersion: security.istio.io/v1
kind: PeerAuthentication
metadata:
  name: {{ include "astrocyte.fullname" . }}
  labels:
    {{- include "astrocyte.labels" . | nindent 4 }}
spec:
  selector:
    matchLabels:
      {{- include "astrocyte.selector" . | nindent 6 }}
  mtls:
    mode: STRICT
{{- end }}
