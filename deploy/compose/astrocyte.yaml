# Both replicas read this file. docs/configuration.md lists the keys.
database_url: postgresql://astrocyte:${POSTGRES_PASSWORD}@postgres:5432/astrocyte
vector_store: qdrant
vector_store_config:
  url: http://qdrant:6333
  api_key: ${QDRANT_API_KEY}
graph_store: neo4j
graph_store_config:
  uri: bolt://neo4j:7687
  user: neo4j
  password: ${NEO4J_PASSWORD}

tls:
  cert_file: /run/secrets/server.crt
  key_file: /run/secrets/server.key
  client_ca_file: /run/secrets/ca.crt

access_control:
  enabled: true
  default_policy: deny
access_grants:
  - bank_id: "*"
    principal: spiffe://astrocyte.local/api
    permissions: [read, write, forget]
  - bank_id: "*"
    principal: spiffe://astrocyte.local/admin
    permissions: ["*"]

observability:
  log_format: json
