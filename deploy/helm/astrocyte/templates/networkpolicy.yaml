{{- if .Values.networkPolicy.enabled }}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ include "astrocyte.fullname" . }}
  labels:
    {{- include "astrocyte.labels" . | nindent 4 }}
spec:
  podSelector:
    matchLabels:
      {{- include "astrocyte.releaseLabels" . | nindent 6 }}
  policyTypes: [Ingress{{ if .Values.networkPolicy.egress }}, Egress{{ end }}]
  ingress:
    - ports:
        - { port: 8080, protocol: TCP }
        {{- if .Values.istio.enabled }}
        {{- /* The sidecar's merged metrics. */}}
        - { port: 15020, protocol: TCP }
        {{- end }}
      from:
        {{- toYaml .Values.networkPolicy.from | nindent 8 }}
  {{- with .Values.networkPolicy.egress }}
  egress:
    {{- toYaml . | nindent 4 }}
  {{- end }}
{{- end }}
