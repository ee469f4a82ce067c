import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { keepRelevant } from "../../src/pipeline/ranking/relevance.js";
import { estimateTokens } from "../../src/text/token-estimate.js";
import { at, type Bank, bankOn, type RecallFields } from "../support/bank.js";
import { eventually } from "../support/eventually.js";
import { startTestService, type TestService } from "../support/service.js";

const FACTS = [
  "The office wifi password is on the fridge",
  "Maya is allergic to peanuts",
  "Invoices are paid on the last Friday of the month",
];

let service: TestService;
let bank: Bank;

beforeAll(async () => {
  service = await startTestService();
});
beforeEach(() => {
  bank = bankOn(service);
});
afterAll(() => service.close());

describe("ranking", () => {
  it.each([
    ["How do I get on the internet at the office?", FACTS[0]],
    ["What food should Maya avoid?", FACTS[1]],
    ["When do we settle bills?", FACTS[2]],
  ])("answers %j from three plain facts", async (query, fact) => {
    await bank.retainAll(FACTS);
    expect((await bank.texts(query))[0]).toBe(fact);
  });

  it("gives no hits for a query about nothing in the bank, or on an empty bank", async () => {
    expect(await bank.recall("anything")).toMatchObject({ hits: [], context: "", degraded: [] });
    await bank.retainAll(FACTS);
    expect(await bank.texts("What is the orbital period of Neptune?")).toEqual([]);
  });

  it("does not take the chance likeness of one memory among hundreds for a match", () => {
    const best = [{ relevance: 0.3 }, { relevance: 0.2 }];
    expect(keepRelevant(best, 0.25, 5)).toEqual([best[0]]);
    expect(keepRelevant(best, 0.25, 500)).toEqual([]);
    expect(keepRelevant([...best, { relevance: 0.5 }], 0.25, 500)).toHaveLength(2);
    expect(keepRelevant(best, 0, 500)).toEqual(best);
  });

  it("scores a close match above a loose one across queries", async () => {
    await bank.retainAll(FACTS);
    const [close] = (await bank.recall("Is Maya allergic to peanuts?")).hits;
    const [loose] = (await bank.recall("Does anyone react badly to nuts?")).hits;

    expect(loose?.text).toBe(close?.text);
    expect(close?.score).toBeGreaterThan((loose?.score ?? 1) + 0.1);
    expect(close?.score).toBeLessThanOrEqual(1);
  });

  it("puts the one holder of an identifier first", async () => {
    const parts = Array.from({ length: 80 }, (_, index) => `Pump part KX-${index} is in stock`);
    await bank.retainAll([...parts, "Courier lost a box labelled ZR-9917 last spring"]);

    expect((await bank.texts("Is pump part KX-42 in stock?"))[0]).toBe(parts[42]);
    expect((await bank.texts("kx42"))[0]).toBe(parts[42]);
    expect((await bank.texts("Is pump part ZR-9917 in stock?"))[0]).toContain("ZR-9917");
  });

  it("finds an answer by the question before it", async () => {
    const turns = [
      "Ben: Nice weather",
      "Ben: Where did you go on holiday?",
      "Ana: Tbilisi, finally!",
    ];
    await bank.retainAll([...FACTS, ...turns.map((content) => ({ content, sessionId: "chat" }))]);
    expect((await bank.texts("Where did Ana go on holiday?")).slice(0, 2)).toContain(turns[2]);
  });

  it("prefers the turns of the speaker whom the query names", async () => {
    await bank.retainAll(["Ana: I play the cello", "Ben: I play the cello as well, and the drums"]);
    expect((await bank.texts("What does Ana play?"))[0]).toMatch(/^Ana/);
    expect((await bank.texts("What does Ben play?"))[0]).toMatch(/^Ben/);
  });

  it("breaks ties by importance, then by recency", async () => {
    const said = (day: number, importance: number) => ({
      content: "The lift is out of order",
      occurredAt: at(`2024-03-0${day}`),
      metadata: { day },
      importance,
    });
    await bank.retainAll([said(3, 0.5), said(1, 0.9), said(2, 0.5)]);
    const { hits } = await bank.recall("Is the lift working?");
    expect(hits.map((hit) => hit.metadata?.day)).toEqual([1, 3, 2]);
  });

  it("shows the best passage of a long memory", async () => {
    const filler = "The committee reviewed the minutes and noted the attendance. ".repeat(40);
    const text = `${filler}\n\nThe spare key is under the blue flowerpot.\n\n${filler}`;
    await bank.retain(text);
    const { hits } = await bank.recall("Where is the spare key?");

    expect(hits).toMatchObject([
      { partial: true, text: expect.stringContaining("blue flowerpot") },
    ]);
    expect(hits[0]?.text.length).toBeLessThan(text.length / 4);
  });
});

describe("time", () => {
  const walks = Array.from({ length: 120 }, (_, index) => ({
    content: `We walked the dog along route ${index + 500}`,
    occurredAt: at(new Date(Date.UTC(2023, 0, 1 + 3 * index)).toISOString()),
  }));

  it("finds what was said on a date among many like it", async () => {
    await bank.retainAll(walks);
    const { hits } = await bank.recall("Where did we walk the dog on 4 January 2023?", {
      explain: true,
    });
    expect(hits[0]?.text).toBe(walks[1]?.content);
    expect(hits[0]?.explanation?.arms).toContain("temporal");
  });

  it("reads a date with no topic against the reference date", async () => {
    await bank.retainAll(walks);
    const texts = await bank.texts("What happened yesterday?", {
      queryReferenceDate: at("2023-01-08T09:00:00Z"),
    });
    expect(texts[0]).toBe(walks[2]?.content);
  });
});

describe("filters", () => {
  let filtered: Bank;

  beforeAll(async () => {
    filtered = bankOn(service);
    const crowd = Array.from(
      { length: 300 },
      (_, index) => `The boiler was serviced, visit ${index}`,
    );
    await filtered.retainAll([
      ...crowd.map((content) => ({ content, sessionId: "crowd", metadata: { site: "7" } })),
      { content: "Tagged: heating boiler", tags: ["a", "b"], sessionId: "crowd" },
      { content: "Typed: heating boiler", factType: "observation" },
      { content: "Dated: heating boiler", occurredAt: at("2020-06-01") },
      { content: "Keyed: heating boiler", metadata: { site: 7, open: false, at: { x: 1 } } },
      { content: "Spoken: heating boiler", sessionId: "call" },
      { content: "I prefer a quiet boiler, I hate loud ones" },
    ]);
  });

  it.each<[string, RecallFields]>([
    ["Tagged", { tags: ["b", "absent"] }],
    ["Typed", { factTypes: ["observation"] }],
    ["Dated", { timeRange: { start: at("2020-06-01"), end: at("2020-06-01") } }],
    ["Keyed", { metadataFilters: { site: 7 } }],
    ["Keyed", { metadataFilters: { open: false, at: { x: 1 } } }],
    ["Spoken", { sessionId: "call" }],
    ["I prefer", { categories: ["preference"] }],
  ])("finds only %s behind 300 better matches, in recall and listing", async (start, filter) => {
    const only = [expect.stringMatching(`^${start}`)];
    expect(await filtered.texts("Was the boiler serviced?", filter)).toEqual(only);
    expect((await filtered.list(filter)).map((memory) => memory.text)).toEqual(only);
  });

  it("requires all filters at once", async () => {
    expect(await filtered.texts("boiler", { tags: ["a"], factTypes: ["observation"] })).toEqual([]);
    expect(await filtered.texts("boiler", { metadataFilters: { site: 7, open: true } })).toEqual(
      [],
    );
    expect(await filtered.texts("boiler", { asOf: at("2000-01-01") })).toEqual([]);
  });

  it("fills a page of any size, and scores more candidates with more effort", async () => {
    const page = await filtered.recall("boiler", { maxResults: 200 });
    expect(page).toMatchObject({ truncated: true, hits: { length: 200 } });

    const counts = [];
    for (const effort of ["fast", "", "thorough"]) {
      counts.push(
        (await filtered.recall("boiler", { effort, explain: true })).trace?.totalCandidates,
      );
    }
    expect(counts[0]).toBeLessThan(counts[1] ?? 0);
    expect(counts[1]).toBeLessThan(counts[2] ?? 0);
  });

  it("keeps the context within the token budget", async () => {
    const { hits, context, truncated } = await filtered.recall("boiler", { maxTokens: 100 });
    expect(estimateTokens(context)).toBeLessThanOrEqual(100);
    expect(truncated).toBe(true);
    expect(hits.length).toBeGreaterThan(0);
    expect(hits.filter((hit) => !context.includes(hit.text))).toEqual([]);
  });
});

describe("several banks", () => {
  let banks: string[];
  const from = async (fields: RecallFields) => {
    const { hits } = await service.client.recall({ banks, query: "gate colour", ...fields });
    return hits.map((hit) => banks.indexOf(hit.bankId));
  };

  beforeAll(async () => {
    const contents = [
      ["Lunch is at noon"],
      ["The gate is red"],
      ["The gate is red", "The gate is blue"],
      ["The gate is green"],
    ];
    banks = contents.map((_, index) => `several-${index}`);
    await Promise.all(
      contents.map((texts, index) => bankOn(service, banks[index]).retainAll(texts)),
    );
  });

  it("merges all in parallel, with one copy of a shared text", async () => {
    expect(await from({})).toHaveLength(3);
  });

  it("stops at the first match, or when a cascade has enough", async () => {
    expect(await from({ strategy: "first_match" })).toEqual([1]);
    expect(await from({ strategy: "cascade", minResultsToStop: 2 })).not.toContain(3);
    expect(await from({ strategy: "cascade" })).toContain(3);
  });

  it("orders by weight, with scores that stay within 1", async () => {
    const bankWeights = { "several-3": 50, "several-1": 5 };
    expect(await from({ bankWeights })).toEqual([3, 1, 2]);
    const { hits } = await service.client.recall({ banks, query: "gate colour", bankWeights });
    expect(hits[0]?.score).toBeLessThanOrEqual(1);
  });
});

describe("explain and learning", () => {
  it("shows signals and stages only when asked", async () => {
    await bank.retainAll(FACTS);
    const plain = await bank.recall("peanuts");
    const { hits, trace } = await bank.recall("peanuts", { explain: true });

    expect([plain.trace, plain.hits[0]?.explanation]).toEqual([undefined, undefined]);
    expect(hits[0]?.explanation?.signals.map((signal) => signal.name)).toEqual(
      expect.arrayContaining(["cosine", "keyword"]),
    );
    expect(trace?.strategiesUsed).toEqual(["keyword", "semantic"]);
    expect(trace?.stages.map((stage) => stage.name).sort()).toEqual([
      "embed",
      "keyword",
      "lessons",
      "load",
      "plan",
      "present",
      "rank",
      "semantic",
      "spread",
      "supersede",
    ]);
  });

  it("counts recalls, but not read-only ones", async () => {
    await bank.retain("Maya is allergic to peanuts");
    expect((await bank.recall("peanuts", { readOnly: true })).recallId).toBe("");
    await bank.recall("peanuts");
    await bank.recall("peanuts");
    await eventually(async () => (await bank.list())[0]?.recallCount).toBe(2);
  });
});
