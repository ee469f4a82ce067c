import assert from "node:assert";
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { createDatabase } from "../support/servers/postgres.js";
import { runSql } from "../support/servers/postgres-client.js";
import { findProgram, lacksProgram } from "../support/servers/programs.js";
import { sharedServer } from "../support/servers/shared.js";
import { isAvailable, type Stack, selectStack } from "../support/stack.js";
import { runRestoreDrill } from "./restore-drill.js";

const PGVECTOR: Stack = { ledger: "postgres", vectors: "pgvector" };
const PRODUCTION: Stack = { ledger: "postgres", vectors: "qdrant", graph: "neo4j" };

const canRun = (stack: Stack) => isAvailable(stack) && !lacksProgram("pg_dump");
const run = (name: string, ...args: string[]) => promisify(execFile)(findProgram(name), args);

async function drillOn({ vectors, graph }: Stack) {
  const postgres = sharedServer("postgres");
  assert(postgres);
  selectStack({ vectors, graph });
  const [lostUrl, newUrl] = [await createDatabase(postgres), await createDatabase(postgres)];
  return runRestoreDrill({
    original: { config: { database_url: lostUrl } },
    backUp: (_, file) =>
      run("pg_dump", "--format=custom", "--exclude-table=astrocyte_*", `--file=${file}`, lostUrl),
    async restore(file) {
      await run("pg_restore", "--no-owner", "--exit-on-error", `--dbname=${newUrl}`, file);
      await runSql(newUrl, "analyze");
      return { config: { database_url: newUrl } };
    },
  });
}

it.runIf(canRun(PGVECTOR))("PostgreSQL comes back from a dump without its indexes", async () => {
  await drillOn(PGVECTOR);
});

it.runIf(canRun(PRODUCTION))("Qdrant and Neo4j go back with a restored ledger", async () => {
  const { driftBefore } = await drillOn(PRODUCTION);
  const ahead = driftBefore.filter(({ extra }) => extra > 0);
  expect(ahead).toMatchObject(Array(2).fill({ missing: 1, stale: 1, extra: 3 }));
});
