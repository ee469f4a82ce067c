import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { DAY_MS } from "../../../src/text/calendar.js";
import { at, bankOn } from "../../support/bank.js";
import { createClock } from "../../support/clock.js";
import { startOpenaiServer, streamReply } from "../../support/openai-server.js";
import { startTestService, type TestService } from "../../support/service.js";

const LYON = { content: "The depot is in Lyon", occurredAt: at("2024-01-10") };
const GHENT = { content: "The depot moved to Ghent", occurredAt: at("2024-06-10") };
const OTHERS = ["The depot has forty staff", "The depot opens at six"];
const WHERE = "Where is the depot?";

const clock = createClock("2024-09-01T12:00:00Z");
let llm: Awaited<ReturnType<typeof startOpenaiServer>>;
let service: TestService;

beforeAll(async () => {
  llm = await startOpenaiServer({ contextWindow: 4096 });
  const settings = { api_base: llm.apiBase, api_key: "sk-zqkey", model: "small" };
  service = await startTestService({
    now: clock.now,
    config: {
      derivation: { extract: false },
      llm_provider: "openai",
      llm_provider_config: settings,
    },
  });
});
afterAll(async () => {
  await service.close();
  await llm.close();
});

describe.each([
  ["in order", [LYON, GHENT]],
  ["newest first", [GHENT, LYON]],
])("a changed fact, retained %s", (_, items) => {
  let bank: ReturnType<typeof bankOn>;
  const places = async (...query: Parameters<typeof bank.texts>) =>
    (await bank.texts(...query)).flatMap((text) => /Lyon|Ghent/.exec(text) ?? []);

  beforeAll(async () => {
    bank = bankOn(service);
    await bank.retainAll([...items, ...OTHERS]);
  });

  it.each(["fast", "balanced", "thorough"])("puts its successor first at %s", async (effort) => {
    const { hits, tensions } = await bank.recall(WHERE, { effort, explain: true });
    expect(hits.slice(0, 2)).toMatchObject([{ text: GHENT.content }, { text: LYON.content }]);
    expect(tensions).toMatchObject([
      { newerMemoryId: hits[0]?.memoryId, olderMemoryId: hits[1]?.memoryId },
    ]);
    expect(hits[1]?.explanation?.signals).toContainEqual(
      expect.objectContaining({ name: "superseded", value: 1 }),
    );
  });

  it("gives the successor as the only hit, with no tension to a memory that is not shown", async () => {
    expect(await bank.recall(WHERE, { maxResults: 1 })).toMatchObject({
      hits: [{ text: GHENT.content }],
      tensions: [],
    });
  });

  it("puts the old value first for a time when it held", async () => {
    const march = at("2024-03-15");
    expect(await places(WHERE, { queryReferenceDate: march })).toEqual(["Lyon", "Ghent"]);
    expect(await places(WHERE, { timeRange: { end: march } })).toEqual(["Lyon"]);
    for (const time of ["in March", "as of March", "last March", "in March 2024"]) {
      expect(await places(`Where was the depot ${time}?`), time).toEqual(["Lyon", "Ghent"]);
    }
    expect(await places("Where was the depot in July?")).toEqual(["Ghent", "Lyon"]);
  });
});

describe("supersession", () => {
  it("leaves as_of to mean when things were stored", async () => {
    const bank = bankOn(service);
    await bank.retain(LYON.content);
    clock.advance(60 * DAY_MS);
    const asOf = at(new Date(clock.now()).toISOString());
    clock.advance(60 * DAY_MS);
    await bank.retain(GHENT.content, { occurredAt: asOf });

    expect(await bank.texts(WHERE)).toEqual([GHENT.content, LYON.content]);
    expect(await bank.texts(WHERE, { asOf })).toEqual([LYON.content]);
  });

  it("orders a chain of changes, and undoes one that is forgotten", async () => {
    const bank = bankOn(service);
    const porto = { content: "The depot has moved to Porto", occurredAt: at("2024-08-01") };
    const [latest] = await bank.retainAll([porto, LYON, GHENT]);
    const { hits, tensions } = await bank.recall(WHERE);

    expect(hits.map(({ text }) => text)).toEqual([porto, GHENT, LYON].map((each) => each.content));
    expect(tensions.map(({ newerMemoryId }) => newerMemoryId)).toEqual(
      [0, 0, 1].map((place) => hits[place]?.memoryId),
    );
    await bank.forget({ memoryIds: [latest?.memoryId ?? ""] });
    expect(await bank.texts(WHERE)).toEqual([GHENT.content, LYON.content]);
  });

  it("leaves the order alone for a query about what came before", async () => {
    const bank = bankOn(service);
    await bank.retainAll([LYON, GHENT]);
    const { hits, tensions } = await bank.recall("Where was the depot originally?", {
      explain: true,
    });
    const signals = hits.flatMap((hit) => hit.explanation?.signals.map(({ name }) => name));
    expect(tensions).toHaveLength(1);
    expect(signals).not.toContain("superseded");
  });

  it("never pairs memories of two banks", async () => {
    const [one, other] = [bankOn(service), bankOn(service)];
    await one.retainAll([LYON]);
    await other.retainAll([GHENT]);
    const banks = [one.bankId, other.bankId];
    const { hits, tensions } = await service.client.recall({ banks, query: WHERE });
    expect([hits.length, tensions]).toEqual([2, []]);
  });

  it("finds no tension below tension_threshold", async () => {
    const strict = await startTestService({ config: { tension_threshold: 0.95 } });
    onTestFinished(() => strict.close());
    const bank = bankOn(strict);
    await bank.retainAll([LYON, GHENT]);
    const { hits, tensions } = await bank.recall(WHERE);
    expect([hits.length, tensions]).toEqual([2, []]);
  });

  it("tells Reflect's model which of two memories of one day is the newer", async () => {
    const bank = bankOn(service);
    await bank.retainAll([LYON.content, GHENT.content]);
    llm.behaviour.chat = streamReply(["In Ghent [1]."]);
    const { sources } = await service.client.reflect({ bankId: bank.bankId, query: WHERE });

    expect(sources).toMatchObject([{ text: GHENT.content }]);
    expect(llm.chatRequests.at(-1)?.prompt).toContain("Memory 1 is newer than memory 2");
  });
});

describe("relative dates", () => {
  it("read a query's from the reference date, and a memory's from occurred_at", async () => {
    const bank = bankOn(service);
    await bank.retainAll([
      { content: "The pump failed yesterday", occurredAt: at("2022-04-01") },
      { content: "The pump failed again", occurredAt: at("2023-03-12") },
      { content: "The pump failed once more", occurredAt: at("2022-09-20") },
    ]);
    const firstOn = async (day: string) =>
      (await bank.recall("What happened to the pump last March?", { queryReferenceDate: at(day) }))
        .hits[0];

    expect(await firstOn("2023-08-01")).toMatchObject({ text: "The pump failed again" });
    expect(await firstOn("2022-12-01")).toMatchObject({
      dates: [{ phrase: "yesterday", firstDay: "2022-03-31" }],
    });
  });
});
