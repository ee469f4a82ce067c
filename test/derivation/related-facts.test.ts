import { describe, expect, it } from "vitest";
import { eventsOf } from "../events/watching.js";
import { at, type Bank, bankOn, type RecallFields } from "../support/bank.js";
import { bankWith } from "../support/policy.js";
import {
  answering,
  contradictAll,
  derivedIn,
  joinAll,
  useDerivingService,
} from "./deriving-service.js";

// Nothing is a tension by its words alone, so that all supersession here is the LLM's.
const scene = useDerivingService({ tension_threshold: 1 });

const LYON = { content: "The depot is in Lyon", occurredAt: at("2024-01-10T09:00:00Z") };
const GHENT = { content: "The depot moved to Ghent", occurredAt: at("2024-06-10T09:00:00Z") };

async function retainInTurn(bank: Bank, items: Parameters<Bank["retainAll"]>[0]) {
  const ids = [];
  for (const item of items) {
    ids.push((await bank.retainAll([item]))[0]?.memoryId ?? "");
    await scene.settled(bank);
  }
  return ids;
}

async function supersededTexts(bank: Bank, query: string, fields: RecallFields = {}) {
  const { hits } = await bank.recall(query, { explain: true, readOnly: true, ...fields });
  return hits
    .filter((hit) => hit.explanation?.signals.some(({ name }) => name === "superseded"))
    .map((hit) => hit.text);
}

async function observationsIn(bank: Bank) {
  return bank.list({ factTypes: ["observation"] });
}

describe("supersession", () => {
  it.each([
    ["in order", [LYON, GHENT]],
    ["out of order", [GHENT, LYON]],
  ])("puts the fact that holds first, when they arrive %s", async (_, items) => {
    const bank = bankOn(scene.service);
    scene.script.supersede = contradictAll;
    await retainInTurn(bank, items);
    const query = "Where is the depot?";
    expect(await bank.texts(query)).toEqual([GHENT.content, LYON.content]);
    expect(await supersededTexts(bank, query)).toEqual([LYON.content]);
    const march = at("2024-03-15T00:00:00Z");
    expect((await bank.texts(query, { queryReferenceDate: march }))[0]).toBe(LYON.content);
    expect(await bank.texts(query, { timeRange: { end: march } })).toEqual([LYON.content]);
  });

  it("lapses when the successor is forgotten", async () => {
    const bank = bankOn(scene.service);
    scene.script.supersede = contradictAll;
    const [, ghentId = ""] = await retainInTurn(bank, [LYON, GHENT]);
    await bank.forget({ memoryIds: [ghentId] });
    expect(await bank.texts("Where is the depot?")).toEqual([LYON.content]);
    expect(await supersededTexts(bank, "Where is the depot?")).toEqual([]);
  });

  it.each([
    ["bakery", "The bakery sells rye", "The bakery owns a van"],
    ["Ada", "Ada moved to Ghent in May", "Ada keeps bees in Ghent"],
  ])(
    "leaves facts current that only share the entity %s, whatever the judge claims",
    async (name, ...texts) => {
      const bank = bankOn(scene.service);
      scene.script.supersede = contradictAll;
      await retainInTurn(bank, texts);
      expect((await bank.texts(name)).sort()).toEqual(texts.toSorted());
      expect(await supersededTexts(bank, name)).toEqual([]);
    },
  );

  it("needs the judge's word too", async () => {
    const bank = bankOn(scene.service);
    await retainInTurn(bank, ["The bakery sells rye", "The bakery sells wheat"]);
    expect(scene.calls("supersede")).toHaveLength(1);
    expect(await supersededTexts(bank, "bakery")).toEqual([]);
  });

  it("retires an observation that rests on the outdated fact", async () => {
    const bank = bankOn(scene.service);
    Object.assign(scene.script, { supersede: contradictAll, consolidate: joinAll });
    await retainInTurn(bank, [LYON, "The depot stores timber"]);
    expect(await observationsIn(bank)).toMatchObject([{ text: expect.stringMatching(/Lyon/) }]);
    await retainInTurn(bank, [GHENT]);
    expect(await observationsIn(bank)).toMatchObject([
      { text: "The depot moved to Ghent, and The depot stores timber" },
    ]);
  });
});

describe("consolidation", () => {
  const texts = ["The kiln fires on Mondays", "The kiln needs new bricks", "The kiln burns oak"];

  it("writes an observation that cites its facts and has only the labels that they share", async () => {
    const bank = bankOn(scene.service);
    scene.script.consolidate = joinAll;
    await retainInTurn(bank, [
      { content: texts[0], tags: ["shop", "ada"], metadata: { site: 1, by: "a" }, sessionId: "a" },
      { content: texts[1], tags: ["shop", "ben"], metadata: { site: 1, by: "b" }, sessionId: "b" },
    ]);
    const [observation, ...others] = (await bank.list()).reverse();
    expect(observation).toMatchObject({ factType: "observation", tags: ["shop"], sessionId: "" });
    expect(observation?.metadata).toEqual({ site: 1 });
    expect(observation?.derivedFrom.toSorted()).toEqual(others.map((each) => each.memoryId).sort());
    expect(await bank.texts("kiln", { factTypes: ["observation"] })).toEqual([observation?.text]);
    expect((await eventsOf(scene.service.client, bank.bankId)).slice(-2)).toMatchObject([
      { type: "on_memory_derived", data: { source_ids: observation?.derivedFrom } },
      { type: "on_consolidation", data: { memory_ids: [observation?.memoryId] } },
    ]);
  });

  it("replaces an observation as facts join it, except under a legal hold", async () => {
    const bank = bankOn(scene.service);
    scene.script.consolidate = joinAll;
    await retainInTurn(bank, texts);
    expect(await observationsIn(bank)).toMatchObject([{ text: expect.stringMatching(/oak/) }]);
    await scene.admin.setHold({ bankId: bank.bankId, holdId: "case", reason: "A dispute" });
    await retainInTurn(bank, ["The kiln stands outside"]);
    expect(await observationsIn(bank)).toHaveLength(2);
  });

  it("cites a fact whose words the model took without saying so", async () => {
    const bank = bankOn(scene.service);
    const ids = await retainInTurn(bank, texts.slice(0, 2));
    scene.script.consolidate = answering((memories) => ({
      observation: memories.join(", and "),
      sources: [1],
    }));
    await retainInTurn(bank, texts.slice(2));
    expect((await observationsIn(bank))[0]?.derivedFrom).toEqual(expect.arrayContaining(ids));
  });

  it("drops and counts an observation that its facts do not support", async () => {
    const bank = bankOn(scene.service);
    const observation = "The ferry leaves at six";
    scene.script.consolidate = answering(() => ({ observation, sources: [1, 2] }));
    await retainInTurn(bank, texts.slice(0, 2));
    expect(await observationsIn(bank)).toEqual([]);
    expect(await scene.usage(bank, "consolidate")).toMatchObject([{ droppedCount: 1 }]);
  });
});

it.each(["supersede", "consolidate"] as const)(
  "%s can be turned off in a bank, and caught up with later",
  async (kind) => {
    const bank = await bankWith(scene.service, { derivation: { [kind]: false } });
    const { bankId } = bank;
    await retainInTurn(bank, [LYON, GHENT]);
    expect(await derivedIn(bank)).toHaveLength(2);
    expect(scene.server.chatRequests).toHaveLength(3);
    expect(scene.calls(kind)).toEqual([]);
    await scene.admin.configureBank({ bankId, settings: {} });
    expect(await scene.admin.queueDerivations({ bankId })).toMatchObject({ queuedCount: 2 });
    await scene.settled(bank);
    expect(scene.calls(kind)).toHaveLength(2);
  },
);
