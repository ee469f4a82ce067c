import { tmpdir } from "node:os";
import { describe, expect, it } from "vitest";
import { runCli } from "../cli/run-cli.js";
import { type Bank, bankOn } from "../support/bank.js";
import { eventually } from "../support/eventually.js";
import { errorReply, streamReply } from "../support/openai-server.js";
import { bankWith } from "../support/policy.js";
import {
  answering,
  DAY_MS,
  derivedTexts,
  echo,
  facts,
  useDerivingService,
} from "./deriving-service.js";

const scene = useDerivingService();

/** Lets each wait between attempts pass, and gives the job as it is left. */
async function exhaust(bank: Bank) {
  for (const attempts of [1, 2]) {
    await eventually(() => scene.jobs(bank)).toMatchObject([{ state: "pending", attempts }]);
    scene.clock.advance(DAY_MS);
  }
  await eventually(() => scene.jobs(bank)).toMatchObject([{ state: "failed", attempts: 3 }]);
  return (await scene.jobs(bank))[0];
}

async function derive(...args: string[]) {
  const { stdout, stderr } = await runCli(["derive", ...args, "--url", scene.service.url], {
    cwd: tmpdir(),
  });
  return stdout + stderr;
}

describe("a job that fails", () => {
  it("says so when the facts are malformed, and leaves the source searchable and retryable", async () => {
    const bank = bankOn(scene.service);
    scene.script.extract = answering(() => ({ facts: [{ colour: 1 }] }));
    const { memoryId } = await bank.retain("The kiln fires on Mondays");
    expect(await exhaust(bank)).toMatchObject({ memoryId, kind: "extract" });
    expect(await derive("list", "--failed")).toMatch(/extract +failed +3 .*another shape/);
    const { jobs } = await scene.admin.listJobs({});
    expect(jobs.find((job) => job.name === "derive:extract")).toMatchObject({ failedCount: 1 });
    const { checks } = await scene.admin.diagnose({ skipDrift: true });
    expect(checks.filter((check) => !check.ok)).toMatchObject([{ name: "derivation" }]);
    expect(await bank.texts("kiln")).toEqual(["The kiln fires on Mondays"]);

    scene.script.extract = echo;
    expect(await derive("retry", bank.bankId)).toBe("Retrying 1 job.\n");
    await scene.settled(bank);
    expect(await derivedTexts(bank)).toEqual(["The kiln fires on Mondays"]);
  });

  it("is not one that finds no facts", async () => {
    const bank = bankOn(scene.service);
    scene.script.extract = facts();
    await bank.retain("The kiln fires on Mondays");
    await scene.settled(bank);
    expect(await derivedTexts(bank)).toEqual([]);
    expect(await scene.usage(bank, "extract")).toMatchObject([{ calls: 1, droppedCount: 0 }]);
  });

  it("makes three calls in all to an endpoint that stays down", async () => {
    const bank = bankOn(scene.service);
    scene.script.extract = errorReply(503);
    await bank.retain("The kiln fires on Mondays");
    expect((await exhaust(bank))?.problem).toContain("503");
    scene.clock.advance(DAY_MS);
    expect(await scene.admin.queueDerivations(bank)).toMatchObject({ queuedCount: 0 });
    await scene.admin.runJob({ name: "derive:extract" });
    const later = bankOn(scene.service);
    await later.retain("thanks");
    await scene.settled(later);
    expect(scene.server.chatRequests).toHaveLength(3);
  });
});

describe("a model that thinks aloud", () => {
  const thought = 'try {"x":1}</think>';
  const answer = '\n```json\n{"facts":[{"text":"The kiln is hot"}]}\n```';

  it.each(["<think>", ""])("gives only its final JSON, after the opener '%s'", async (opener) => {
    const bank = bankOn(scene.service);
    scene.script.extract = streamReply([opener, thought, answer]);
    await bank.retain("The kiln is hot today");
    await scene.settled(bank);
    expect(await derivedTexts(bank)).toEqual(["The kiln is hot"]);
  });

  it("fails if it only thinks", async () => {
    const bank = bankOn(scene.service);
    scene.script.extract = streamReply(['<think>try {"facts":[]}</think>']);
    await bank.retain("The kiln is hot today");
    const problem = expect.stringContaining("no JSON");
    await eventually(() => scene.jobs(bank)).toMatchObject([{ attempts: 1, problem }]);
    await bank.forget({ scope: "all" });
  });
});

describe("a bank's cap on tokens", () => {
  it("holds work back without losing it, until the day turns", async () => {
    const bank = await bankWith(scene.service, {
      derivation: { bank_tokens_per_day: 2200, supersede: false, consolidate: false },
    });
    const texts = Array.from({ length: 6 }, (_, index) => `Dock ${index} is open`);
    await bank.retainAll(texts);
    const problem = expect.stringContaining("bank_tokens_per_day");
    const waiting = { state: "pending", attempts: 0, problem };
    const isHeldBack = async () =>
      (await scene.jobs(bank)).every((job) => job.state === "pending" && job.problem !== "");
    await eventually(isHeldBack).toBe(true);
    expect((await scene.jobs(bank))[0]).toMatchObject(waiting);

    await eventually(async () => {
      scene.clock.advance((await isHeldBack()) ? DAY_MS : 0);
      return derivedTexts(bank);
    }).toHaveLength(6);
    const days = await scene.usage(bank, "extract");
    expect(days.length).toBeGreaterThan(1);
    expect(days.filter((day) => day.inputTokens + day.outputTokens > 2200)).toEqual([]);
    expect(scene.calls("extract")).toHaveLength(6);
  });
});

describe("the report of usage", () => {
  it("has what the endpoint counted by day, bank and purpose, with reflect", async () => {
    const bank = await bankWith(scene.service, { derivation: { extract: false } });
    const { bankId } = bank;
    await bank.retain("The kiln fires on Mondays");
    expect(await scene.jobs(bank)).toEqual([]);
    await scene.admin.configureBank({ bankId, settings: {} });
    expect(await derive("queue", bankId)).toContain("Queued 1 job");
    await scene.settled(bank);
    const { usage } = await scene.service.client.reflect({
      bankId,
      query: "When is the kiln fired?",
    });

    const day = new Date(scene.clock.now()).toISOString().slice(0, 10);
    const inputTokens = Math.ceil((scene.calls("extract")[0]?.prompt.length ?? 0) / 4);
    const first = await scene.admin.listLlmUsage({ bankId, pageSize: 1 });
    expect(first.usage).toMatchObject([{ day, purpose: "extract", calls: 1, inputTokens }]);
    const second = await scene.admin.listLlmUsage({ bankId, pageToken: first.nextPageToken });
    expect(second.usage).toMatchObject([
      { purpose: "reflect", calls: 1, inputTokens: usage?.inputTokens, outputTokens: 2 },
    ]);
    expect(await derive("usage", bankId)).toMatch(`${day}  ${bankId}  extract`);
    scene.clock.advance(DAY_MS);
    expect((await scene.admin.listLlmUsage({ bankId, days: 1 })).usage).toEqual([]);
  });
});
