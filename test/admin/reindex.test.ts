import { Code } from "@connectrpc/connect";
import { expect, test } from "vitest";
import { collect } from "../server/scripted-server.js";
import { bankOn } from "../support/bank.js";
import { eventually } from "../support/eventually.js";
import { createFault } from "../support/faults.js";
import { createSite, notes } from "./admin-service.js";
import { createMapStore } from "./map-store.js";

async function startWithStore(...faulty: ("prepare" | "scan" | "upsert")[]) {
  const fault = createFault();
  const { store, entries } = createMapStore();
  const site = await createSite();
  const service = await site.start({ keywords: fault.wrap(store, ...faulty) });
  return { ...service, ...site, entries, fault };
}

test("writes every version again and removes leftovers, with no call to the model", async () => {
  const service = await startWithStore();
  await bankOn(service).retainAll(notes(1001));
  await bankOn(service).retainAll(notes(2));
  service.entries.clear();
  service.entries.set("stray", { bankId: "unknown", id: "stray", revision: 1 });
  const modelCalls = service.endpoint.embeddingRequests.length;

  const reports = await collect(service.admin.reindex({}));
  expect(reports[0]?.indexes[0]).toMatchObject({ queueing: true });
  expect(reports.at(-1)?.indexes).toMatchObject([
    { index: "semantic", queueing: false },
    { index: "keyword", total: 1004, done: 1004, queueing: false },
    { index: "graph", total: 1003, done: 1003, queueing: false },
  ]);
  expect(service.entries.size).toBe(1003);
  expect(service.endpoint.embeddingRequests).toHaveLength(modelCalls);
  expect(await service.isHealthy()).toBe(true);
});

test("keeps to the index and the bank that it is given", async () => {
  const service = await startWithStore();
  await bankOn(service, "wanted").retainAll(notes(2));
  await bankOn(service, "other").retainAll(notes(3));
  service.entries.clear();
  service.entries.set("stray", { bankId: "other", id: "stray", revision: 1 });
  const reports = await collect(service.admin.reindex({ indexes: ["keyword"], bankId: "wanted" }));
  expect(reports.at(-1)?.indexes).toMatchObject([{ index: "keyword", done: 2 }]);
  const banks = [...service.entries.values()].map((entry) => entry.bankId);
  expect(banks).toEqual(["other", "wanted", "wanted"]);
});

test("goes on when the caller leaves", async () => {
  const service = await startWithStore("scan");
  await bankOn(service).retainAll(notes(3));
  service.entries.clear();
  const scan = service.fault.holdNext();
  const leaving = new AbortController();
  const call = collect(service.admin.reindex({}, { signal: leaving.signal }));
  await scan.reached;
  leaving.abort();
  await expect(call).rejects.toMatchObject({ code: Code.Canceled });
  scan.release();
  await eventually(() => service.entries.size).toBe(3);
});

test("names an index that goes down, and finishes when it is back", async () => {
  const service = await startWithStore("prepare", "upsert");
  await bankOn(service).retainAll(notes(3));
  service.entries.clear();
  service.fault.intercept(async (proceed, args) => {
    const isUpsert = args.length > 1;
    if (isUpsert) {
      service.fault.fail();
      throw new Error("connection lost");
    }
    return proceed();
  });
  const refusal = { code: Code.Unavailable, rawMessage: "The keyword index is unavailable" };
  await expect(collect(service.admin.reindex({}))).rejects.toMatchObject(refusal);
  await expect(collect(service.admin.reindex({}))).rejects.toMatchObject(refusal);
  service.fault.heal();
  await eventually(() => service.entries.size).toBe(3);
});

test("refuses an unknown index and a malformed bank", async () => {
  const { admin } = await startWithStore();
  await expect(collect(admin.reindex({ indexes: ["graph", "vectors"] }))).rejects.toThrow(
    "indexes[1] must be one of semantic, keyword, graph",
  );
  await expect(collect(admin.reindex({ bankId: "a b" }))).rejects.toThrow("bank_id must have");
});
