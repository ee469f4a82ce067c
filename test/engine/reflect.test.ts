import { describe, expect, it, onTestFinished } from "vitest";
import { eventually } from "../support/eventually.js";
import { failureOf } from "../support/failure.js";
import { startOpenaiServer } from "../support/openai-server.js";
import { startEngineTier } from "./engine-site.js";
import { outage } from "./word-engine.js";

const bankId = "main";
const GHENT = "Ada lives in Ghent.";
const question = { bankId, query: "Where does Ada live?" };
const NATIVE = `I recall: ${GHENT} [1]`;

async function startWithFact(...options: Parameters<typeof startEngineTier>) {
  const tier = await startEngineTier(...options);
  return { ...tier, ...(await tier.client.retain({ bankId, content: GHENT })) };
}

describe("an engine that reflects", () => {
  it("answers, whole or streamed, with sources from the ledger, for one charge", async () => {
    const homeostasis = { quotas: { reflect_per_day: 2 } };
    const { client, memoryId } = await startWithFact({ reflect: true }, { homeostasis });
    const reply = await client.reflect(question);
    expect(reply).toMatchObject({
      answer: NATIVE,
      answered: true,
      extractive: false,
      degraded: [],
      sources: [{ memoryId, citation: 1 }],
    });
    const verdict = { bankId, recallId: reply.recallId, helpfulIds: [memoryId] };
    expect((await client.feedback(verdict)).strengthened).toBe(1);
    const events = [];
    for await (const { event } of client.streamReflect(question)) {
      events.push(event);
    }
    expect(events).toMatchObject([{ value: NATIVE }, { value: { answer: NATIVE } }]);
    expect((await failureOf(client.reflect(question))).reason).toBe("QUOTA_EXCEEDED");
  });

  it("is held to max_tokens, may have no answer, and is known to ignore dispositions", async () => {
    const { client } = await startWithFact({ reflect: true });
    const short = await client.reflect({ ...question, maxTokens: 3 });
    expect([short.truncated, short.answer.length < NATIVE.length]).toEqual([true, true]);
    expect((await client.reflect({ bankId, query: "zebras" })).answered).toBe(false);
    const doubting = await client.reflect({ ...question, dispositions: { skepticism: 5 } });
    expect(doubting).toMatchObject({ answer: NATIVE, degraded: ["dispositions"] });
  });

  it("is not asked while it has yet to erase a memory of that bank", async () => {
    const { client, engine } = await startWithFact({ reflect: true });
    await client.retain({ bankId: "other", content: GHENT });
    await client.retain({ bankId, content: "The code is 4711.", tags: ["secret"] });
    engine.faults.forgetMemories = outage;
    await client.forget({ bankId, tags: ["secret"] });
    expect(await client.reflect(question)).toMatchObject({
      extractive: true,
      degraded: ["engine"],
    });
    expect((await client.reflect({ ...question, bankId: "other" })).answer).toBe(NATIVE);
    engine.faults = {};
    await eventually(async () => (await client.reflect(question)).answer).toBe(NATIVE);

    await client.retain({ bankId, content: "The code is 0815.", tags: ["secret"] });
    await client.forget({ bankId, tags: ["secret"] });
    expect((await client.reflect(question)).answer).toBe(NATIVE);
  });

  it("is passed over when it fails, or gives sources that the ledger does not confirm", async () => {
    const { client, engine, memoryId } = await startWithFact({ reflect: true });
    const sources = [{ ids: [memoryId] }, { ids: ["unknown"] }];
    for (const fault of [outage, () => ({ answer: "leak" }), () => ({ answer: "leak", sources })]) {
      engine.faults.reflectOnMemories = fault;
      const reply = await client.reflect(question);
      expect(reply).toMatchObject({ extractive: true, degraded: ["engine"] });
      expect(reply.answer).toContain(GHENT);
    }
  });

  it("has no stand-in under fallback_strategy: error", async () => {
    const capabilities = { reflect: true, filters: [] };
    const { client, engine } = await startWithFact(capabilities, { fallback_strategy: "error" });
    const messageOf = async (request: object) =>
      (await failureOf(client.reflect({ ...question, ...request }))).message;
    expect(await messageOf({ bankId: "", banks: [bankId, "other"] })).toContain(
      "one bank at a time",
    );
    expect(await messageOf({ tags: ["home"] })).toContain("cannot filter by tags");
    engine.faults.reflectOnMemories = outage;
    expect((await failureOf(client.reflect(question))).code).toBe("unavailable");
  });
});

describe("an engine that cannot reflect", () => {
  it("refuses under error", async () => {
    const { client } = await startWithFact({}, { fallback_strategy: "error" });
    expect(await failureOf(client.reflect(question))).toMatchObject({
      code: "failed_precondition",
      message: "The engine cannot reflect, and fallback_strategy is error",
    });
  });

  it("has its hits quoted under degrade", async () => {
    const { client } = await startWithFact({}, { fallback_strategy: "degrade" });
    expect(await client.reflect(question)).toMatchObject({
      answer: expect.stringContaining(GHENT),
      extractive: true,
      degraded: [],
    });
  });

  it("has its hits put to the server's LLM under local_llm", async () => {
    const llm = await startOpenaiServer();
    onTestFinished(() => llm.close());
    const { client } = await startWithFact(
      {},
      {
        fallback_strategy: "local_llm",
        llm_provider: "openai",
        llm_provider_config: { api_base: llm.apiBase, model: "small" },
      },
    );
    expect(await client.reflect(question)).toMatchObject({
      answer: "It is so [1].",
      sources: [{ text: GHENT }],
    });
    expect(llm.chatRequests[0]?.prompt).toContain(GHENT);
  });
});
