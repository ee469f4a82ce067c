import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { createFault } from "../support/faults.js";
import { startOpenaiServer } from "../support/openai-server.js";
import { adminOf, bankWith, describeDetail, outcomeOf } from "../support/policy.js";
import { startTestService, type TestService } from "../support/service.js";

const embedded: string[] = [];
let llm: Awaited<ReturnType<typeof startOpenaiServer>>;
let service: TestService;

beforeAll(async () => {
  const tap = createFault();
  tap.intercept((proceed, [input]) => {
    embedded.push(String(input));
    return proceed();
  });
  llm = await startOpenaiServer();
  service = await startTestService({
    config: {
      derivation: { extract: false },
      llm_provider: "openai",
      llm_provider_config: { api_base: llm.apiBase },
    },
    now: () => Date.parse("2025-03-04T12:00:00Z"),
    adaptProviders: (providers) => ({
      ...providers,
      embedder: tap.wrap(
        providers.embedder,
        "embed",
        "embedSketched",
        "embedTokens",
        "countTokens",
      ),
    }),
  });
});
afterAll(() => Promise.all([service.close(), llm.close()]));

describe("a bank that redacts", () => {
  it("keeps the value out of the database, the log and the models", async () => {
    const email = "zqxjkv@example.com";
    const bank = await bankWith(service, { profile: "personal" });
    const { bankId } = bank;
    const labels = { tags: [email], source: email, metadata: { to: [email], token: "zqxjkv" } };
    const reply = await bank.retain(`The kiln's owner is at ${email}`, labels);
    const batch = await bank.retainAll([`Ask ${email}`, { content: "Hi", sessionId: email }]);
    const { memoryId } = reply;
    await service.client.updateMemory({ bankId, memoryId, content: `The kiln is ${email}'s` });
    const { recallId } = await bank.recall(`Is the kiln ${email}'s?`);
    await service.client.feedback({ bankId, recallId, response: `Yes, ${email}` });
    await service.client.reflect({ bankId, query: `Is the kiln ${email}'s?` });

    expect(reply).toMatchObject({ piiTypes: ["email"], droppedMetadataKeys: ["token"] });
    expect(batch.map(({ error }) => describeDetail(error?.detail))).toEqual(["ok", "PII_REJECTED"]);
    const files = readdirSync(service.dataDir, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => readFileSync(join(entry.parentPath, entry.name), "latin1"));
    const prompts = llm.chatRequests.map(({ prompt }) => prompt);
    for (const place of [files, embedded, prompts]) {
      expect(place.join().includes("[EMAIL_REDACTED]")).toBe(true);
      expect(place.join().includes("zqxjkv")).toBe(false);
    }
    expect(service.logs.join()).toContain("policy_barrier_applied");
    expect(service.logs.join()).not.toContain("zqxjkv");
  });

  it("keeps facts that differ only in what was redacted, and still replays a retry", async () => {
    const bank = await bankWith(service, { profile: "personal" });
    const first = await bank.retain("Invite ana@example.com", { idempotencyKey: "k" });
    await bank.retain("Invite ben@example.com");
    expect(await bank.retain("Invite ana@example.com", { idempotencyKey: "k" })).toEqual(first);
    expect(await bank.stored()).toHaveLength(2);
  });

  it("applies a new policy to the fields that an update changes", async () => {
    const { bankId, retain } = await bankWith(service, {});
    const { memoryId } = await retain("Invite ana@example.com");
    const settings = { barriers: { pii: { action: "reject" } } };
    await adminOf(service).configureBank({ bankId, settings });
    const update = (fields: object) =>
      outcomeOf(service.client.updateMemory({ bankId, memoryId, ...fields }));
    expect(await update({ importance: 1 })).toBe("ok");
    expect(await update({ source: "ben@example.com" })).toBe("PII_REJECTED");
  });
});

describe("a profile's reflection", () => {
  it("has the profile's dispositions and the bank's ceiling", async () => {
    const { bankId, retain } = await bankWith(service, {
      profile: "coding",
      homeostasis: { reflect_max_tokens: 200 },
    });
    await retain("The kiln fires on Mondays");
    await service.client.reflect({ bankId, query: "When does the kiln fire?", maxTokens: 1e6 });
    expect(llm.chatRequests.at(-1)?.prompt).toContain("Be terse and neutral.");
    const { max_tokens, max_completion_tokens } = llm.chatRequests.at(-1)?.body ?? {};
    expect(max_tokens ?? max_completion_tokens).toBe(200);
  });
});

describe("duplicates", () => {
  const FIRST = "The user prefers dark mode";
  const REWORDED = "User prefers dark-mode";
  const bankDeduping = (dedup: Record<string, string | number | boolean>) =>
    bankWith(service, { signal_quality: { dedup: { similarity_threshold: 0.9, ...dedup } } });

  it.each([
    [{ similarity_threshold: 1 }, [FIRST, REWORDED], false],
    [{ similarity_threshold: 0.9999 }, [FIRST, REWORDED], false],
    [{ action: "skip" }, [FIRST], false],
    [{ action: "warn" }, [FIRST, REWORDED], true],
    [{ action: "update" }, [REWORDED], true],
  ])("under %j leave %j", async (dedup, stored, isNamed) => {
    const bank = await bankDeduping(dedup);
    const [first, second] = await bank.retainAll([FIRST, REWORDED]);
    expect(await bank.stored()).toEqual(stored);
    expect(second?.duplicateOf).toBe(isNamed ? first?.memoryId : "");
  });

  it("are all stored when dedup is off", async () => {
    const bank = await bankDeduping({ enabled: false });
    await bank.retainAll([FIRST, FIRST]);
    expect(await bank.stored()).toHaveLength(2);
  });

  it("never cost a fact or a label, whatever the threshold", async () => {
    const bank = await bankDeduping({ similarity_threshold: 0.01 });
    const facts = ["Take 5 mg", "Take 50 mg", "Ana owes Ben", "Ben owes Ana", FIRST];
    await bank.retainAll([...facts, { content: REWORDED, tags: ["other"] }]);
    expect(await bank.stored()).toEqual([...facts, REWORDED]);
  });

  it("replace nothing under a hold, which refuses only a batch's new versions", async () => {
    const bank = await bankDeduping({ action: "update" });
    await bank.retainAll([FIRST, { content: "Draft one", documentId: "d" }]);
    await adminOf(service).setHold({ bankId: bank.bankId, holdId: "case", reason: "A dispute" });
    const results = await bank.retainAll([{ content: "Draft two", documentId: "d" }, REWORDED]);
    expect(results.map(({ error }) => describeDetail(error?.detail))).toEqual(["LEGAL_HOLD", "ok"]);
    expect(await bank.stored()).toEqual([FIRST, "Draft one", REWORDED]);
  });
});
