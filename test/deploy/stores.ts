import { createDatabase } from "../support/servers/postgres.js";
import { sharedServer } from "../support/servers/shared.js";

const postgres = sharedServer("postgres");
const qdrant = sharedServer("qdrant");
const neo4j = sharedServer("neo4j");

export const lacksStores = postgres === undefined || qdrant === undefined || neo4j === undefined;

/** A new database, and the variables that point a shipped configuration at the tests' servers. */
export async function useTestStores() {
  if (postgres === undefined || qdrant === undefined || neo4j === undefined) {
    throw new Error("This needs PostgreSQL, Qdrant and Neo4j.");
  }
  return {
    databaseUrl: await createDatabase(postgres),
    secrets: { QDRANT_API_KEY: qdrant.api_key ?? "unused", NEO4J_PASSWORD: neo4j.password },
    addresses: {
      ASTROCYTE_VECTOR_STORE_CONFIG__URL: qdrant.url,
      ASTROCYTE_GRAPH_STORE_CONFIG__URI: neo4j.uri,
    },
  };
}
