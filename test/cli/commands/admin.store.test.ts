import { randomUUID } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { auth, driver } from "neo4j-driver";
import { expect, onTestFinished, test } from "vitest";
import { createConnection } from "../../../src/providers/qdrant/connection.js";
import { qdrantOptionsSchema } from "../../../src/providers/qdrant/options.js";
import { createSite, notes } from "../../admin/admin-service.js";
import { bankOn } from "../../support/bank.js";
import { eventually } from "../../support/eventually.js";
import { outbound } from "../../support/outbound.js";
import { spawnServer } from "../../support/server-process.js";
import { sharedServer } from "../../support/servers/shared.js";
import { connectTo } from "../../support/service.js";
import { runCli } from "../run-cli.js";

const qdrant = sharedServer("qdrant");
const neo4j = sharedServer("neo4j");

const KILN = "Ines fires the kiln in Ghent on Mondays";
const SECRET = "Marta keeps the safe in Antwerp";

/** The stores as an operator reaches them, behind the service's back. */
function openBackDoors(prefix: string, bank: string) {
  const { signal } = new AbortController();
  const { send, close } = createConnection(qdrantOptionsSchema.parse(qdrant), outbound);
  onTestFinished(close);
  const graph = driver(neo4j?.uri ?? "", auth.basic(neo4j?.user ?? "", neo4j?.password ?? ""));
  onTestFinished(() => graph.close());
  const filterFor = (id: string) => ({ must: [{ key: "entry", match: { value: id } }] });
  async function findCollection() {
    const { collections } = await send(signal, (api, init) => api.getCollections({}, init));
    return { collection_name: collections.find(({ name }) => name.startsWith(prefix))?.name ?? "" };
  }
  return {
    async pointsOf(id: string) {
      const request = { ...(await findCollection()), filter: filterFor(id), limit: 10 };
      return (await send(signal, (api, init) => api.scrollPoints(request, init))).points;
    },
    async deletePoints(id: string) {
      const operations = [{ delete: { filter: filterFor(id) } }];
      const request = { ...(await findCollection()), operations, wait: true };
      await send(signal, (api, init) => api.batchUpdate(request, init));
    },
    async deleteCollection() {
      const request = await findCollection();
      await send(signal, (api, init) => api.deleteCollection(request, init));
    },
    cypher: async (text: string, id = "") => (await graph.executeQuery(text, { bank, id })).records,
  };
}

test.skipIf(!qdrant || !neo4j)("moves to Qdrant and Neo4j, and keeps them in step", async () => {
  const { dataDir, endpoint, settings } = await createSite();
  const bankId = randomUUID();
  const prefix = `test-${bankId}`;
  const { pointsOf, deletePoints, deleteCollection, cypher } = openBackDoors(prefix, bankId);
  const stacks = {
    embedded: {},
    external: {
      vector_store: "qdrant",
      vector_store_config: { ...qdrant, collection_prefix: prefix },
      graph_store: "neo4j",
      graph_store_config: neo4j,
    },
  };
  const file = join(dataDir, "astrocyte.yaml");
  const run = (...args: string[]) => runCli(args, { cwd: dataDir });
  const isClean = async (url: string) => (await run("doctor", "--url", url)).code === 0;

  async function serve(stack: keyof typeof stacks) {
    const config = { ...settings(), ...stacks[stack], data_dir: dataDir, deployment: { port: 0 } };
    writeFileSync(file, JSON.stringify(config));
    const server = await spawnServer({ dataDir, args: ["--config", file] });
    onTestFinished(() => server.stop());
    return { ...server, bank: bankOn({ client: connectTo(server.url) }, bankId) };
  }

  let server = await serve("embedded");
  const kiln = (await server.bank.retain(KILN)).memoryId;
  const secret = (await server.bank.retain(SECRET)).memoryId;
  await server.bank.retainAll(notes(5));
  await server.stop();

  endpoint.embeddingRequests.length = 0;
  server = await serve("external");
  await eventually(() => isClean(server.url)).toBe(true);
  const recalled = await server.bank.recall("Who fires the kiln?");
  expect(recalled).toMatchObject({ degraded: [] });
  expect(recalled.hits[0]?.text).toBe(KILN);
  const embedded = endpoint.embeddingRequests.flatMap((request) => request.body.input);
  expect(embedded.filter((text) => /Ghent|Antwerp|shelf/.test(text))).toEqual([]);
  await server.stop();

  await deletePoints(kiln);
  await cypher("MATCH (memory:Memory {bank: $bank, id: $id}) SET memory.id = 'stray'", secret);
  const drifted = await run("doctor", "--json");
  expect(drifted.code).toBe(1);
  expect(JSON.parse(drifted.stdout).checks.slice(3)).toMatchObject([
    { name: "semantic", drift: { missing: 1, stale: 0, extra: 0 } },
    { name: "keyword", ok: true },
    { name: "graph", drift: { missing: 1, stale: 0, extra: 1 } },
  ]);
  expect(await run("reindex")).toMatchObject({ code: 0 });
  expect(await run("doctor")).toMatchObject({ code: 0 });

  server = await serve("embedded");
  await server.bank.forget({ memoryIds: [secret] });
  await server.stop();
  expect(await pointsOf(secret)).toHaveLength(1);
  server = await serve("external");
  await eventually(() => isClean(server.url)).toBe(true);
  expect(await pointsOf(secret)).toEqual([]);
  expect(await cypher("MATCH (memory:Memory {bank: $bank, id: $id}) RETURN 1", secret)).toEqual([]);

  await deleteCollection();
  await eventually(() => pointsOf(kiln).catch(() => [])).toHaveLength(1);
  await eventually(() => isClean(server.url)).toBe(true);
});
