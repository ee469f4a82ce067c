# Replicas with mTLS, on stores that you run. Make the Secret first:
#   kubectl create secret generic astrocyte-stores --from-env-file=stores.env
# with the lines DATABASE_URL=postgresql://…, QDRANT_API_KEY=… and NEO4J_PASSWORD=….
database:
  existingSecret: astrocyte-stores
  urlKey: DATABASE_URL
envFrom:
  - secretRef: { name: astrocyte-stores }

autoscaling:
  enabled: true

tls:
  certManager:
    clients: [api, admin]

config:
  vector_store: qdrant
  vector_store_config:
    url: http://qdrant:6333
    api_key: ${QDRANT_API_KEY}
  graph_store: neo4j
  graph_store_config:
    uri: bolt://neo4j:7687
    password: ${NEO4J_PASSWORD}
  access_grants:
    - bank_id: "*"
      principal: spiffe://astrocyte.local/api
      permissions: [read, write, forget]
    - bank_id: "*"
      principal: spiffe://astrocyte.local/admin
      permissions: ["*"]
