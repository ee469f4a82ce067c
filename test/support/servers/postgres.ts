import { randomUUID } from "node:crypto";
import pg from "pg";
import { hasDocker } from "./docker.js";
import { runSql } from "./postgres-client.js";
import { startLocalPostgres } from "./postgres-local.js";
import type { StartOptions, TestServer } from "./test-server.js";

export interface PostgresConnection {
  readonly url: string;
}

const DATABASE_PREFIX = "astrocyte_test_";

async function listTestDatabases(url: string): Promise<Set<string>> {
  const text = "select datname from pg_database where starts_with(datname, $1)";
  const rows = await runSql(url, text, [DATABASE_PREFIX]);
  return new Set(rows.map((row) => row.datname));
}

async function borrowServer(url: string): Promise<TestServer<PostgresConnection>> {
  const earlier = await listTestDatabases(url);
  return {
    connection: { url },
    description: "the server at ASTROCYTE_TEST_POSTGRES_URL",
    async close() {
      for (const name of await listTestDatabases(url)) {
        if (!earlier.has(name)) {
          await runSql(url, `drop database ${pg.escapeIdentifier(name)} with (force)`);
        }
      }
    },
  };
}

/** A PostgreSQL with pgvector, reached as a superuser. */
export async function startPostgres(
  options: StartOptions = {},
): Promise<TestServer<PostgresConnection>> {
  const url = process.env.ASTROCYTE_TEST_POSTGRES_URL;
  if (url && !options.needsControl) {
    return borrowServer(url);
  }
  if (await hasDocker()) {
    const { startPostgresContainer } = await import("./postgres-container.js");
    return startPostgresContainer(options);
  }
  return startLocalPostgres(options);
}

/** Makes an empty database and returns its URL. `clauses` end the CREATE DATABASE. */
export async function createDatabase(
  connection: PostgresConnection,
  clauses = "",
): Promise<string> {
  const name = `${DATABASE_PREFIX}${randomUUID().replaceAll("-", "")}`;
  await runSql(connection.url, `create database ${name} template template0 ${clauses}`);
  const url = new URL(connection.url);
  url.pathname = name;
  return url.href;
}
