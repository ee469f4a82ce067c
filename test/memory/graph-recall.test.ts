import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { bankOn } from "../support/bank.js";
import { eventually } from "../support/eventually.js";
import { createFault } from "../support/faults.js";
import { startTestService, type TestService } from "../support/service.js";

const expansions = createFault();
const upserts = createFault();
let service: TestService;

beforeAll(async () => {
  service = await startTestService({
    config: { recall_arm_timeout_seconds: 3 },
    adaptProviders(providers) {
      return {
        ...providers,
        graph: upserts.wrap(expansions.wrap(providers.graph, "expand"), "upsert"),
      };
    },
  });
});
afterEach(() => expansions.heal());
afterAll(() => service.close());

async function degrees(bankId: string, entities: string[]) {
  const query = { bankId, entities, filter: {}, fanOut: 5, scanLimit: 50 };
  const found = await service.providers.graph.expand(query, new AbortController().signal);
  return Object.fromEntries(found.map(({ entity, degree }) => [entity, degree]));
}

describe("the graph arm", () => {
  it("reaches a memory that shares only an entity with the best match", async () => {
    const bank = bankOn(service);
    const second = "Mira Okafor swims before breakfast";
    await bank.retainAll([
      "Project Falcon is led by Mira Okafor",
      second,
      ...Array.from(
        { length: 70 },
        (_, index) => `the budget for project no. ${index} was approved`,
      ),
    ]);
    const query = "tell me about the leader of project falcon";
    const { hits } = await bank.recall(query, { explain: true, maxResults: 30 });

    expect(hits.find((hit) => hit.text === second)?.explanation?.arms).toEqual(["graph"]);
    expect(await bank.texts(query, { effort: "fast" })).not.toContain(second);
  });

  it("keeps names apart that differ by a digit, and joins those that are the same", async () => {
    const bank = bankOn(service);
    await bank.retainAll(["QRT rents Dock 7", "We bill QRT for Dock 8", "Call QRT on Monday"]);
    expect(await degrees(bank.bankId, ["dock 7", "dock 8", "qrt", "dock"])).toEqual({
      "dock 7": 1,
      "dock 8": 1,
      qrt: 3,
    });
  });

  it("does not cross banks through an entity that both know", async () => {
    const [north, south] = [bankOn(service), bankOn(service)];
    await Promise.all([
      north.retain("The gate at Dock 7 is red"),
      south.retain("The gate at Dock 7 is blue"),
    ]);
    expect(await north.texts("Is Dock 7 blue?")).toEqual(["The gate at Dock 7 is red"]);
    expect(await degrees(north.bankId, ["dock 7"])).toEqual({ "dock 7": 1 });
  });

  it("keeps no entity of a memory forgotten while it was being linked", async () => {
    const bank = bankOn(service);
    await bank.retain("The vault is in Ghent");
    const held = upserts.holdNext();
    const retaining = bank.retain("The word in Ghent is Quince", { tags: ["secret"] });
    await held.reached;
    await bank.forget({ tags: ["secret"] });
    held.release();
    await retaining;

    expect(await degrees(bank.bankId, ["quince", "ghent"])).toEqual({ ghent: 1 });
    const inLedger = () =>
      service.providers.ledger.read(async ({ db }) => {
        const tables = ["memories", "terms", "outbox", "changes", "recalls"] as const;
        return JSON.stringify(
          await Promise.all(tables.map((table) => db.selectFrom(table).selectAll().execute())),
        );
      });
    await eventually(inLedger).not.toMatch(/quinc/i);
  });

  it("stops at a hub and says so, and is dropped and named when it is late", async () => {
    const bank = bankOn(service);
    await bank.retainAll(
      Array.from({ length: 220 }, (_, index) => `The Workshop has bolt ${index}`),
    );
    const { trace, degraded } = await bank.recall("What is in the Workshop?", { explain: true });
    const stages = trace?.stages.filter((stage) => stage.name === "graph");
    expect(degraded).toEqual([]);
    expect(stages).toMatchObject([
      { problem: expect.stringContaining("skipped") },
      { candidates: 8 },
    ]);

    expansions.intercept(() => new Promise(() => {}));
    expect(await bank.recall("What is in the Workshop?")).toMatchObject({
      hits: { length: 10 },
      degraded: ["graph"],
    });
  });
});
