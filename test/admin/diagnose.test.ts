import { expect, test } from "vitest";
import { bankOn } from "../support/bank.js";
import { eventually } from "../support/eventually.js";
import { createFault } from "../support/faults.js";
import { errorReply } from "../support/openai-server.js";
import { createSite, notes } from "./admin-service.js";
import { createMapStore } from "./map-store.js";

const NO_DRIFT = { missing: 0, stale: 0, extra: 0 };

test("checks each dependency, and asks the LLM for one token", async () => {
  const { start, endpoint } = await createSite();
  const llm = { api_base: endpoint.apiBase, model: "llama3.2" };
  const service = await start({}, { llm_provider: "openai", llm_provider_config: llm });
  expect(await service.admin.diagnose({})).toMatchObject({
    healthy: true,
    checks: [
      { name: "ledger", detail: expect.stringMatching(/^format version \d+$/) },
      { name: "embedder", detail: expect.stringContaining("12 dimensions") },
      { name: "semantic", drift: NO_DRIFT },
      { name: "keyword", drift: NO_DRIFT },
      { name: "graph", drift: NO_DRIFT },
      { name: "llm", latency: expect.anything() },
    ],
  });
  const body = endpoint.chatRequests[0]?.body;
  expect(body?.max_tokens ?? body?.max_completion_tokens).toBe(1);

  endpoint.behaviour.chat = errorReply(401, "Bad key");
  expect(await service.check("llm")).toMatchObject({
    ok: false,
    problem: expect.stringContaining("401"),
  });
});

test("counts missing, stale and extra entries, and mends none", async () => {
  const { store, entries } = createMapStore();
  const service = await (await createSite()).start({ keywords: store });
  const bank = bankOn(service);
  await bank.retainAll(notes(20));
  await eventually(async () => (await service.check("keyword"))?.pendingTasks).toBe(0);
  for (const [index, stamp] of [...entries.values()].entries()) {
    if (index < 3) {
      entries.delete(stamp.id);
    } else if (index < 5) {
      entries.set(stamp.id, { ...stamp, revision: stamp.revision + 1 });
    }
  }
  entries.set("stray", { bankId: "unknown", id: "stray", revision: 1 });

  const expected = { ok: false, drift: { missing: 3, stale: 2, extra: 1 } };
  expect(await service.check("keyword")).toMatchObject(expected);
  expect(await service.admin.diagnose({ skipDrift: true })).toMatchObject({ healthy: true });
  expect(await service.check("keyword")).toMatchObject(expected);
});

test("counts a version with no embedding as missing from the embedded vector store", async () => {
  const service = await (await createSite()).start();
  await bankOn(service).retainAll(notes(2));
  await service.ledger?.write(({ db }) => db.deleteFrom("embeddings").execute());
  await eventually(() => service.check("semantic")).toMatchObject({ drift: { missing: 2 } });
});

test("tells an index that is down, and one that is behind, from one that has drifted", async () => {
  const [probes, writes] = [createFault(), createFault()];
  const keywords = probes.wrap(writes.wrap(createMapStore().store, "upsert"), "prepare");
  const service = await (await createSite()).start({ keywords });
  writes.fail();
  await bankOn(service).retainAll(notes(2));
  expect(await service.check("keyword")).toMatchObject({
    problem: expect.stringContaining("catching up"),
    pendingTasks: 2,
    drift: NO_DRIFT,
  });
  probes.fail("connection refused");
  expect(await service.check("keyword")).toMatchObject({ problem: "connection refused" });
  probes.heal();
  writes.heal();
  await eventually(service.isHealthy).toBe(true);
});

test("sees no drift in writes that pass while it reads", async () => {
  const scans = createFault();
  const keywords = scans.wrap(createMapStore().store, "scan");
  const service = await (await createSite()).start({ keywords });
  const bank = bankOn(service);
  const fresh = notes(1000, "Parcel");
  await bank.retainAll(notes(10));
  const ids = (await bank.list()).map((memory) => memory.memoryId);
  scans.intercept(async (proceed) => {
    ids.push((await bank.retain(fresh.pop() ?? "")).memoryId);
    await bank.forget({ memoryIds: ids.splice(-2, 1) });
    await bank.forget({ memoryIds: ids.splice(0, 1) });
    ids.push((await bank.retain(fresh.pop() ?? "")).memoryId);
    return proceed();
  });
  for (let round = 0; round < 3; round++) {
    expect(await service.check("keyword")).toMatchObject({ ok: true, drift: NO_DRIFT });
  }
});
