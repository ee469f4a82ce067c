# The defaults give one replica on a volume, with mTLS from cert-manager, and deny every call until
# config.access_grants allows it. See examples/ and docs/deploy.md.

image:
  # Required: where you pushed the image that the Dockerfile builds.
  repository: ""
  # By default the chart's appVersion. A digest ("sha256:…") wins over it.
  tag: ""
  digest: ""
  pullPolicy: IfNotPresent
imagePullSecrets: []

# The name of the Service and the other objects. By default it comes from the release's.
fullnameOverride: ""

# More than one needs a database.
replicaCount: 1

# The keys of astrocyte.yaml. It becomes a ConfigMap, so write a secret as ${NAME} and give NAME in
# env or envFrom. The chart refuses keys that its own values set, such as tls and database_url.
config:
  observability:
    log_format: json
env: []
envFrom: []
extraVolumes: []
extraVolumeMounts: []

database:
  # A Secret, made before the release, with a postgresql:// URL. With none, the ledger is SQLite.
  existingSecret: ""
  urlKey: url

# The volume of the SQLite ledger, when there is no database. Uninstalling keeps it.
persistence:
  existingClaim: ""
  storageClassName: ""
  size: 10Gi

# With a database, a hook checks the configuration's keys and migrates the ledger before each
# install and upgrade. Without the hook, the replicas migrate it as they start.
migration:
  enabled: true
  activeDeadlineSeconds: 1800
  podLabels: {}
  resources:
    requests: { cpu: 100m, memory: 256Mi }
    limits: { memory: 1Gi }

tls:
  enabled: true
  # Whether client certificates authenticate callers.
  mutual: true
  # A Secret with tls.crt, tls.key and ca.crt. With none, cert-manager issues one.
  existingSecret: ""
  # A Secret whose ca.crt signs the clients' certificates. By default the server's own.
  clientCaSecret: ""
  certManager:
    # name, kind and group. With none, the release gets a CA of its own.
    issuerRef: {}
    duration: 2160h
    # Besides the Service's names.
    dnsNames: []
    # Each NAME gets the Secret FULLNAME-client-NAME, for the principal spiffe://astrocyte.local/NAME.
    clients: []

# An Istio sidecar ends mTLS and names the caller. It needs tls.enabled: false.
istio:
  enabled: false

# Must be true to run with no authentication, which lets whoever reaches a pod do everything.
allowUnauthenticated: false

service:
  type: ClusterIP
  port: 8080
  # Gives each pod's address, so that gRPC clients can spread their calls.
  headless: false
  annotations: {}

resources:
  requests: { cpu: "1", memory: 1Gi }
  limits: { memory: 2Gi }

autoscaling:
  enabled: false
  minReplicas: 2
  maxReplicas: 6
  targetCPUUtilizationPercentage: 70

# It applies when there can be more than one replica.
podDisruptionBudget:
  enabled: true
  maxUnavailable: 1

shutdown:
  # How long a pod goes on serving while it is taken out of the Service.
  delaySeconds: 5
  # How long running calls then have to finish.
  graceSeconds: 10

probes:
  startup: { periodSeconds: 2, timeoutSeconds: 2, failureThreshold: 150 }
  liveness: { periodSeconds: 10, timeoutSeconds: 5, failureThreshold: 6 }
  readiness: { periodSeconds: 10, timeoutSeconds: 8, failureThreshold: 3 }

# For the Prometheus Operator. It turns /metrics on.
serviceMonitor:
  enabled: false
  interval: 30s
  labels: {}

networkPolicy:
  enabled: false
  # The peers that may call, Prometheus included. Required when enabled.
  from: []
  # Egress rules, which must cover DNS and the stores. With none, egress is not restricted.
  egress: []

serviceAccount:
  # An account that exists, in place of the chart's own. The migration then uses it too.
  existingName: ""
  annotations: {}

podSecurityContext:
  runAsNonRoot: true
  runAsUser: 10001
  runAsGroup: 10001
  fsGroup: 10001
  fsGroupChangePolicy: OnRootMismatch
  seccompProfile: { type: RuntimeDefault }
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: { drop: [ALL] }

podAnnotations: {}
podLabels: {}
nodeSelector: {}
tolerations: []
affinity: {}
# With none, replicas prefer different nodes.
topologySpreadConstraints: []
priorityClassName: ""
