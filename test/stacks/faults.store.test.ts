import { execFile } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import neo4j from "neo4j-driver";
import { describe, expect, it, onTestFinished } from "vitest";
import { bankOn } from "../support/bank.js";
import { eventually } from "../support/eventually.js";
import { modelFolder } from "../support/model.js";
import { type ServerProcess, spawnServer } from "../support/server-process.js";
import { startNeo4j } from "../support/servers/neo4j.js";
import { createDatabase, startPostgres } from "../support/servers/postgres.js";
import { startQdrant } from "../support/servers/qdrant.js";
import { ServerUnavailable, type TestServer } from "../support/servers/test-server.js";
import { connectTo, makeFolder } from "../support/service.js";
import { isAvailable } from "../support/stack.js";
import { startTraffic } from "./traffic.js";

async function owned<Connection>(starting: Promise<TestServer<Connection>>) {
  const server = await starting;
  onTestFinished(() => server.close());
  if (server.control === undefined) {
    throw new ServerUnavailable(`${server.description} cannot be stopped`);
  }
  return { ...server, ...server.control };
}

async function startStack() {
  const options = { needsControl: true };
  const postgres = await owned(startPostgres(options));
  const qdrant = await owned(startQdrant(options));
  const graph = await owned(startNeo4j(options));
  const folder = makeFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "astrocyte.yaml");
  const config = {
    database_url: await createDatabase(postgres.connection),
    vector_store: "qdrant",
    vector_store_config: qdrant.connection,
    graph_store: "neo4j",
    graph_store_config: graph.connection,
    embedding_provider_config: { model_dir: await modelFolder(), workers: 1 },
    escalation: { circuit_breaker: { recovery_timeout_seconds: 1 } },
  };
  writeFileSync(file, JSON.stringify(config));
  return { postgres, qdrant, graph, file };
}

async function entityNames({
  uri,
  user,
  password,
}: {
  uri: string;
  user: string;
  password: string;
}) {
  const driver = neo4j.driver(uri, neo4j.auth.basic(user, password), { telemetryDisabled: true });
  const { records } = await driver.executeQuery("MATCH (n) RETURN properties(n) AS found");
  await driver.close();
  return JSON.stringify(records.map((record) => record.get("found")));
}

describe.skipIf(!isAvailable({ ledger: "postgres", vectors: "qdrant", graph: "neo4j" }))(
  "faults",
  () => {
    it("of a replica and of each store in turn lose nothing and leave no drift", async ({
      skip,
    }) => {
      const { postgres, qdrant, graph, file } = await startStack().catch((error) =>
        error instanceof ServerUnavailable ? skip(error.message) : Promise.reject(error),
      );
      const startReplica = async () => {
        const replica = await spawnServer({ args: ["--config", file] });
        onTestFinished(replica.stop);
        return replica;
      };
      const replicas: ServerProcess[] = await Promise.all([startReplica(), startReplica()]);
      const traffic = startTraffic(() => replicas.map((replica) => replica.url));
      const goesOn = () =>
        eventually(traffic.acknowledged).toBeGreaterThan(traffic.acknowledged() + 12);
      await goesOn();

      replicas[0]?.process.kill("SIGKILL");
      await goesOn();
      replicas[0] = await startReplica();

      for (const [store, arm] of [
        [qdrant, "semantic"],
        [graph, "graph"],
      ] as const) {
        await store.stop();
        traffic.seen.degradedWrites.clear();
        traffic.seen.degradedRecalls.clear();
        await goesOn();
        expect(traffic.seen.degradedWrites).toContain(arm);
        expect(traffic.seen.degradedRecalls).toContain(arm);
        await store.start();
        await goesOn();
      }
      await postgres.stop();
      await eventually(() => traffic.seen.unavailable).toBeGreaterThan(
        traffic.seen.unavailable + 5,
      );
      await postgres.start();
      await goesOn();
      await traffic.stop();

      expect(traffic.violations).toEqual([]);
      const doctor = () =>
        promisify(execFile)(process.execPath, [
          "dist/src/cli/main.js",
          "doctor",
          "--config",
          file,
          "--json",
        ]).then(({ stdout }) => JSON.parse(stdout));
      await eventually(doctor).toMatchObject({ healthy: true });
      const clean = { drift: { missing: 0, stale: 0, extra: 0 } };
      const indexes = ["semantic", "keyword", "graph"].map((name) => ({ name, ...clean }));
      expect((await doctor()).checks.slice(-3)).toMatchObject(indexes);

      for (const [index, { bankId, memoryId, text }] of traffic.kept.entries()) {
        const bank = bankOn({ client: connectTo(replicas[index % 2]?.url ?? "") }, bankId);
        await eventually(
          async () => (await bank.recall(text, { explain: true })).hits[0],
        ).toMatchObject({
          memoryId,
          explanation: { arms: ["semantic", "keyword", "graph"] },
        });
      }
      const client = connectTo(replicas[1]?.url ?? "");
      const stored = await Promise.all(
        ["north", "south"].map((bankId) => bankOn({ client }, bankId).stored()),
      );
      expect(stored.flat().sort()).toEqual(traffic.kept.map(({ text }) => text).sort());
      const inGraph = await entityNames(graph.connection);
      const isInGraph = ({ text }: { text: string }) =>
        inGraph.includes(`"${/parcel px\d+/.exec(text.toLowerCase())}"`);
      expect(traffic.forgotten.length).toBeGreaterThan(20);
      expect(traffic.forgotten.filter(isInGraph)).toEqual([]);
      expect(traffic.kept.every(isInGraph)).toBe(true);
    }, 600_000);
  },
);
