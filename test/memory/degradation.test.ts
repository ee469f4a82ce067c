import { randomUUID } from "node:crypto";
import { cpSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Code } from "@connectrpc/connect";
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { at, type Bank, bankOn } from "../support/bank.js";
import { eventually } from "../support/eventually.js";
import { failureOf } from "../support/failure.js";
import { createFault } from "../support/faults.js";
import { modelFolder } from "../support/model.js";
import { startTestService, type TestService } from "../support/service.js";

const degradedOf = async (bank: Bank) => (await bank.recall("anything")).degraded;

describe("without the model", () => {
  const folder = join(tmpdir(), `astrocyte-model-${randomUUID()}`);
  const config = { embedding_provider: "local", embedding_provider_config: { model_dir: folder } };
  let service: TestService;

  beforeAll(async () => {
    service = await startTestService({ config });
  });
  afterAll(async () => {
    await service.close();
    rmSync(folder, { recursive: true, force: true });
  });

  it.each([
    ["KX-42", "Part KX-42 is on order"],
    ["doesn't", "The printer doesn't work"],
    ["C++", "The firmware is written in C++"],
    ["NOT", "Do NOT touch the red lever"],
    ["库存", "仓库明天盘点库存"],
    ["会議", "明日の会議は十時からです"],
    ["회의", "내일 회의는 열시입니다"],
    ["cafe creme", "Le café crème coûte trois euros"],
    ["SCHLIESST", "Das Lager schließt freitags"],
    ['"order" AND (part* OR -x) NEAR/2 ^', "Part KX-42 is on order"],
    ["What happened on 3 March 2021?", "The roof leaked"],
  ])("finds %s by keyword, taken literally", async (query, text) => {
    const bank = bankOn(service);
    await bank.retainAll([
      { content: "The roof leaked", occurredAt: at("2021-03-03T10:00:00Z") },
      ...["Part KX-43 is sold out", "The driver is written in C", "他存了很多钱"],
      text === "The roof leaked" ? "The cellar is dry" : text,
    ]);

    expect((await bank.texts(query))[0]).toBe(text);
    expect(await bank.recall('"')).toMatchObject({ hits: [], degraded: ["semantic"] });
  });

  it("starts, says why, and embeds the backlog once the model appears", async () => {
    const bank = bankOn(service);
    expect(service.logs.join("")).toContain(join(folder, ""));
    expect(await bank.retain("I prefer cats to dogs")).toMatchObject({
      stored: true,
      degraded: ["semantic"],
    });
    expect(await bank.recall("cats")).toMatchObject({
      hits: { length: 1 },
      degraded: ["semantic"],
    });
    expect(await bank.texts("favourite pet")).toEqual([]);

    cpSync(await modelFolder(), folder, { recursive: true });
    await eventually(() => degradedOf(bank)).toEqual([]);
    expect(await bank.texts("favourite pet", { categories: ["preference"] })).toHaveLength(1);
  });
});

describe("with no arm that can answer", () => {
  it.each([
    [{ profile: "minimal" }, { code: Code.Unavailable }],
    [{}, { hits: [], degraded: ["keyword", "semantic"] }],
    [{ escalation: { degraded_mode: "error" } }, { code: Code.Unavailable }],
  ])("the configuration %j gives %j", async (config, outcome) => {
    const [keywords, vectors] = [createFault(), createFault()];
    const service = await startTestService({
      config,
      adaptProviders: (providers) => ({
        ...providers,
        keywords: keywords.wrap(providers.keywords, "search"),
        vectors: vectors.wrap(providers.vectors, "search"),
      }),
    });
    onTestFinished(service.close);
    const bank = bankOn(service);
    await bank.retain("The ferry sails at dawn");
    keywords.fail();
    expect(await bank.texts("ferry")).toHaveLength(1);
    vectors.fail();
    expect(await bank.recall("ferry").catch((error) => error)).toMatchObject(outcome);
  });
});

describe("with a store that cannot apply a filter", () => {
  it("applies it from the ledger, and says that hits may be missing", async () => {
    const service = await startTestService({
      adaptProviders: ({ keywords, ...others }) => ({
        ...others,
        keywords: {
          ...keywords,
          capabilities: { ...keywords.capabilities, filters: [] },
          search: (query, signal) => keywords.search({ ...query, filter: {} }, signal),
        },
      }),
    });
    onTestFinished(service.close);
    const bank = bankOn(service);
    await bank.retainAll(["The ferry is late", { content: "The ferry is full", tags: ["a"] }]);

    expect(await bank.recall("ferry")).toMatchObject({ hits: { length: 2 }, degraded: [] });
    expect(await bank.recall("ferry", { tags: ["a"] })).toMatchObject({
      hits: [{ text: "The ferry is full" }],
      degraded: ["keyword"],
    });
  });
});

describe("with a faulty provider", () => {
  const writes = createFault();
  const searches = createFault();
  const embedding = createFault();
  const removals = createFault();
  let service: TestService;

  beforeAll(async () => {
    service = await startTestService({
      config: { recall_arm_timeout_seconds: 2 },
      adaptProviders: (providers) => ({
        ...providers,
        vectors: removals.wrap(
          searches.wrap(writes.wrap(providers.vectors, "upsert"), "search"),
          "remove",
        ),
        embedder: embedding.wrap(providers.embedder, "embed", "embedSketched", "embedTokens"),
      }),
    });
  });
  afterEach(() => {
    for (const fault of [writes, searches, embedding, removals]) {
      fault.heal();
    }
  });
  afterAll(() => service.close());

  it("keeps what the index rejects, shows it as pending, and heals", async () => {
    const bank = bankOn(service);
    await bank.retain("The meeting is at noon");
    writes.intercept((proceed, [, , entries]) =>
      JSON.stringify(entries).includes("poison")
        ? Promise.reject(new Error("rejected"))
        : proceed(),
    );
    const results = await bank.retainAll([
      "The ferry sails at dawn",
      { content: "The bakery sells rye", tags: ["poison"] },
      "The violin needs strings",
    ]);
    for (const { memoryId, degraded } of results) {
      expect(degraded).toEqual(["semantic"]);
      await service.client.getMemory({ bankId: bank.bankId, memoryId });
    }
    await eventually(() => bank.texts("musical instrument")).toEqual(["The violin needs strings"]);
    expect(await bank.recall("bread shop")).toMatchObject({ hits: [], degraded: ["semantic"] });

    writes.heal();
    await eventually(() => degradedOf(bank)).toEqual([]);
    expect(await bank.texts("bread shop")).toEqual(["The bakery sells rye"]);
  });

  it.each([
    ["fails", () => searches.fail("secret-host is down")],
    ["hangs", () => searches.intercept(() => new Promise(() => {}))],
    ["cannot embed", () => embedding.fail("secret-host is down")],
  ])("answers from the other arms when one %s", async (_, inject) => {
    const bank = bankOn(service);
    await bank.retain("The ferry sails at dawn");
    inject();
    const { hits, degraded, trace } = await bank.recall("ferry", { explain: true });

    expect({ count: hits.length, degraded }).toEqual({ count: 1, degraded: ["semantic"] });
    expect(trace?.stages.filter((stage) => stage.problem !== "")).toHaveLength(1);
    expect(JSON.stringify(trace)).not.toContain("secret-host");
  });

  it("passes a deadline on to the embedder, and stores nothing", async () => {
    const bank = bankOn(service);
    const signals: AbortSignal[] = [];
    embedding.intercept((_, args) => {
      const signal = args.find((arg) => arg instanceof AbortSignal) ?? AbortSignal.abort();
      signals.push(signal);
      return new Promise((_resolve, reject) => signal.addEventListener("abort", reject));
    });
    const call = service.client.retain(
      { bankId: bank.bankId, content: "Late" },
      { timeoutMs: 1000 },
    );

    expect(await failureOf(call)).toMatchObject({ code: "deadline_exceeded" });
    await eventually(() => signals.map((signal) => signal.aborted)).toEqual([true]);
    expect(await bank.stored()).toEqual([]);
  });

  it("passes a cancellation on to the store", async () => {
    const bank = bankOn(service);
    await bank.retain("The ferry sails at dawn");
    const held = searches.holdNext();
    const caller = new AbortController();
    const call = service.client.recall({ bankId: bank.bankId, query: "ferry" }, caller);
    const [, signal] = await held.reached;
    caller.abort();

    expect(await failureOf(call)).toMatchObject({ code: "canceled" });
    await eventually(() => signal).toMatchObject({
      aborted: true,
      reason: { name: expect.not.stringMatching("TimeLimit") },
    });
    held.release();
  });

  it("hides a forgotten memory at once when its index is down, and says so", async () => {
    const bank = bankOn(service);
    await bank.retain("The vault word is quince");
    removals.fail();

    expect(await bank.forget({ scope: "all" })).toMatchObject({
      deletedCount: 1,
      degraded: ["semantic"],
    });
    expect(await bank.texts("vault word")).toEqual([]);
    removals.heal();
    await eventually(() => degradedOf(bank)).toEqual([]);
  });
});
