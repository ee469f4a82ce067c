apiVersion: v1
kind: Service
metadata:
  name: {{ include "astrocyte.fullname" . }}
  labels:
    {{- include "astrocyte.labels" . | nindent 4 }}
  {{- with .Values.service.annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  type: {{ .Values.service.type }}
  {{- if .Values.service.headless }}
  clusterIP: None
  {{- end }}
  selector:
    {{- include "astrocyte.selector" . | nindent 4 }}
  ports:
    - name: api
      port: {{ .Values.service.port }}
      targetPort: api
      {{- if .Values.istio.enabled }}
      {{- /* On a port that it takes for plain TCP, the sidecar would pass on a forged x-forwarded-client-cert. */}}
      appProtocol: http2
      {{- else if .Values.tls.enabled }}
      appProtocol: https
      {{- end }}
