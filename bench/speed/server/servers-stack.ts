import { randomUUID } from "node:crypto";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { printNote } from "../../../src/cli/output/terminal.js";
import { startNeo4j } from "../../../test/support/servers/neo4j.js";
import { createDatabase, startPostgres } from "../../../test/support/servers/postgres.js";
import { runSql } from "../../../test/support/servers/postgres-client.js";
import { startQdrant } from "../../../test/support/servers/qdrant.js";
import type { QdrantServer } from "../../../test/support/servers/qdrant-connection.js";
import type { TestServer } from "../../../test/support/servers/test-server.js";
import { measureFolder } from "../load/footprint.js";
import type { Stack, Storage } from "./stack.js";

const listingSchema = z.object({
  result: z.object({ collections: z.array(z.object({ name: z.string() })) }),
});

async function askQdrant(qdrant: QdrantServer, method: string, path: string): Promise<unknown> {
  const { url, api_key: key } = qdrant.connection;
  const headers = key === undefined ? undefined : { "api-key": key };
  const response = await fetch(url.replace(/\/$/, "") + path, { method, headers });
  if (!response.ok) {
    throw new Error(`Qdrant answered ${method} ${path} with ${response.status}`);
  }
  return response.json();
}

async function dropCollections(qdrant: QdrantServer, prefix: string): Promise<void> {
  const { result } = listingSchema.parse(await askQdrant(qdrant, "GET", "/collections"));
  for (const { name } of result.collections) {
    if (name.startsWith(prefix)) {
      await askQdrant(qdrant, "DELETE", `/collections/${name}`);
    }
  }
}

/** Only the stand-in's files are within reach. */
async function measureQdrant(
  qdrant: QdrantServer,
  prefix: string,
): Promise<Record<string, number>> {
  const folder = qdrant.dataFolder;
  const name = folder && (await readdir(folder)).find((entry) => entry.startsWith(prefix));
  return folder && name ? { "the Qdrant stand-in": await measureFolder(join(folder, name)) } : {};
}

async function measurePostgres(url: string): Promise<number> {
  const [row] = await runSql(url, "select pg_database_size(current_database()) as bytes");
  return Number(row?.bytes);
}

/** PostgreSQL, Qdrant and Neo4j, from wherever the tests would get them. */
export async function startServersStack(): Promise<Stack> {
  const started: TestServer<unknown>[] = [];

  async function own<Server extends TestServer<unknown>>(start: Promise<Server>): Promise<Server> {
    const server = await start;
    started.push(server);
    return server;
  }

  async function close(): Promise<void> {
    await Promise.all(started.map((server) => server.close()));
  }

  try {
    const postgres = await own(startPostgres({ isDurable: true }));
    const qdrant = await own(startQdrant());
    const neo4j = await own(startNeo4j());
    const [setting] = await runSql(postgres.connection.url, "show fsync");
    printNote(`Qdrant is ${qdrant.description}`);

    const createStorage = async (): Promise<Storage> => {
      const url = await createDatabase(postgres.connection);
      const prefix = `bench_${randomUUID().slice(0, 8)}`;
      return {
        config: {
          database_url: url,
          vector_store: "qdrant",
          vector_store_config: { ...qdrant.connection, collection_prefix: prefix },
          graph_store: "neo4j",
          graph_store_config: neo4j.connection,
        },
        measure: async () => ({
          PostgreSQL: await measurePostgres(url),
          ...(await measureQdrant(qdrant, prefix)),
        }),
        // Closing PostgreSQL drops the databases.
        remove: () => dropCollections(qdrant, prefix),
      };
    };

    const description = {
      PostgreSQL: `${postgres.description}, with fsync ${setting?.fsync}`,
      Qdrant: qdrant.description,
      Neo4j: neo4j.description,
    };
    return { name: "servers", description, createStorage, close };
  } catch (error) {
    await close();
    throw error;
  }
}
