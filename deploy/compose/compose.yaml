# Two replicas with mTLS, on PostgreSQL, Qdrant and Neo4j. See docs/deploy.md.
name: astrocyte

x-astrocyte: &astrocyte
  image: astrocyte:local
  pull_policy: never
  # The keys are readable by their owner alone, so the containers run as that user.
  user: ${RUN_AS:?run ./setup.sh first}
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-replica: &replica
  <<: *astrocyte
  restart: unless-stopped
  # The server's own grace period is 10 seconds, and closing may take 5 more.
  stop_grace_period: 20s
  environment:
    ASTROCYTE_CONFIG_PATH: /etc/astrocyte/astrocyte.yaml
    POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run ./setup.sh first}
    QDRANT_API_KEY: ${QDRANT_API_KEY:?run ./setup.sh first}
    NEO4J_PASSWORD: ${NEO4J_PASSWORD:?run ./setup.sh first}
  configs:
    - { source: astrocyte, target: /etc/astrocyte/astrocyte.yaml }
  secrets:
    - { source: server-certificate, target: /run/secrets/server.crt }
    - { source: server-key, target: /run/secrets/server.key }
    - { source: client-ca, target: /run/secrets/ca.crt }
  networks:
    default:
      aliases: [astrocyte]
    stores: {}
  depends_on:
    postgres: { condition: service_healthy }
    qdrant: { condition: service_healthy }
    neo4j: { condition: service_healthy }

x-store: &store
  restart: unless-stopped
  networks: [stores]
  security_opt: ["no-new-privileges:true"]

x-patience: &patience
  interval: 5s
  timeout: 5s
  retries: 5
  start_period: 120s

services:
  astrocyte-1:
    <<: *replica
    build: ../..
    ports: ["127.0.0.1:8080:8080"]

  astrocyte-2:
    <<: *replica
    ports: ["127.0.0.1:8081:8080"]

  # Only this service sees the CA's key: `docker compose run --rm certs`.
  certs:
    <<: *astrocyte
    profiles: [setup]
    entrypoint: [astrocyte, certs, --dir, /certs]
    command: [--host, astrocyte, --client, api, --client, admin]
    healthcheck: { disable: true }
    network_mode: none
    volumes: ["./certs:/certs"]

  postgres:
    <<: *store
    image: postgres:18.6-bookworm
    shm_size: 256mb
    environment:
      POSTGRES_USER: astrocyte
      POSTGRES_DB: astrocyte
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run ./setup.sh first}
    volumes: ["postgres:/var/lib/postgresql"]
    healthcheck:
      <<: *patience
      # Over TCP, since the server that sets up a new volume answers on its socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, astrocyte]

  qdrant:
    <<: *store
    image: qdrant/qdrant:v1.18.0
    environment:
      QDRANT__SERVICE__API_KEY: ${QDRANT_API_KEY:?run ./setup.sh first}
      QDRANT__TELEMETRY_DISABLED: "true"
    volumes: ["qdrant:/qdrant/storage"]
    healthcheck:
      <<: *patience
      # The image has no HTTP client.
      test: [CMD, bash, -c, ": </dev/tcp/127.0.0.1/6333"]

  neo4j:
    <<: *store
    image: neo4j:5.26.30-community
    environment:
      NEO4J_AUTH: neo4j/${NEO4J_PASSWORD:?run ./setup.sh first}
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_server_bolt_telemetry_enabled: "false"
      NEO4J_server_http_enabled: "false"
      NEO4J_server_memory_heap_max__size: 1g
      NEO4J_server_memory_pagecache_size: 512m
    volumes: ["neo4j:/data"]
    healthcheck:
      <<: *patience
      test: [CMD, bash, -c, ": </dev/tcp/127.0.0.1/7687"]

configs:
  astrocyte: { file: ./astrocyte.yaml }

secrets:
  server-certificate: { file: ./certs/server.crt }
  server-key: { file: ./certs/server.key }
  client-ca: { file: ./certs/ca.crt }

networks:
  # It has no route out, and no port of a store is published.
  stores: { internal: true }

volumes:
  postgres:
  qdrant:
  neo4j:
