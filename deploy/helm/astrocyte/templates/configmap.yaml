apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "astrocyte.fullname" . }}
  labels:
    {{- include "astrocyte.labels" . | nindent 4 }}
data:
  astrocyte.yaml: |
    {{- include "astrocyte.config" . | nindent 4 }}
