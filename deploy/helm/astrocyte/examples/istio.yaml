# Replicas in an Istio mesh, on PostgreSQL with pgvector. The sidecar ends mTLS, and passes the
# caller's SPIFFE id in x-forwarded-client-cert. Make the Secret first:
#   kubectl create secret generic astrocyte-database --from-file=url=database-url.txt
istio:
  enabled: true
tls:
  enabled: false

replicaCount: 2
database:
  existingSecret: astrocyte-database

config:
  vector_store: pgvector
  auth:
    mtls:
      principal_rules:
        - source: spiffe
          pattern: 'spiffe://cluster\.local/ns/([^/]+)/sa/([^/]+)'
          principal: service:$1/$2
  access_grants:
    # The service account api, in the namespace shop.
    - bank_id: "*"
      principal: service:shop/api
      permissions: [read, write, forget]
