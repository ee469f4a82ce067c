import { expect } from "vitest";
import { DAY_MS, MINUTE_MS } from "../../src/text/calendar.js";
import { contradictAll, joinAll } from "../derivation/deriving-service.js";
import { issue } from "../ingest/github-server.js";
import { deliver, textsIn } from "../ingest/sources.js";
import { at, type ItemFields } from "../support/bank.js";
import { eventually } from "../support/eventually.js";
import { errorReply } from "../support/openai-server.js";
import { outcomeOf } from "../support/policy.js";
import { askAll } from "./answers.js";
import type { Stage } from "./stage.js";
import type { Keepsakes } from "./stored-format.js";

/** What the checks send again. Stored ledgers hold these words, so they cannot change. */
export const SAID = {
  plain: { bankId: "notes", content: "Zoë keeps bees on the roof 🐝, 屋上で", tags: ["people"] },
  keyed: { bankId: "notes", content: "The kiln fires on Mondays", idempotencyKey: "kiln" },
  forgotten: { bankId: "notes", content: "The vault word is quince", idempotencyKey: "vault" },
  unfinished: { bankId: "unfinished", content: "The ferry leaves at dawn" },
  delivery: { content: "Ben prefers calls to email" },
  question: { bankId: "notes", query: "Where is the depot?" },
};

const DERIVING = { derivation: { extract: true } };

async function archiveOne({ memory, admin, clock }: Stage) {
  const { memoryId } = await memory.retain({ bankId: "attic", content: "We skated in January" });
  clock.advance(91 * DAY_MS);
  await admin.runLifecycle({ bankId: "attic" });
  return memoryId;
}

async function writeNotes({ memory, admin, script }: Stage) {
  const bankId = "notes";
  async function retain(item: ItemFields) {
    const { memoryId } = await memory.retain({ bankId, ...item });
    await eventually(async () => (await admin.listDerivations({ bankId })).derivations).toEqual([]);
    return memoryId;
  }

  await admin.createBank({ bankId, owner: "user:zoe", settings: DERIVING });
  script.supersede = contradictAll;
  script.consolidate = joinAll;
  const turn = { sessionId: "talk", timeZone: "Asia/Tokyo", tags: ["depot"], source: "chat" };
  const [january, june] = [at("2024-01-10T09:00:00Z"), at("2024-06-10T09:00:00Z")];
  await retain({ ...turn, content: "The depot is in Lyon", occurredAt: january });
  const helpful = await retain({ ...turn, content: "The depot moved to Ghent", occurredAt: june });
  await retain({ content: "The depot in Ghent has two cranes" });
  await admin.configureBank({ bankId, settings: { lifecycle: { enabled: false } } });

  const metadata = { floor: 2, hosts: ["Ada", { late: null }] };
  const menu = await retain({ content: "Lunch is at noon", documentId: "menu" });
  await retain({ content: "Lunch is at one tomorrow", documentId: "menu", metadata });
  await retain(SAID.plain);
  const keyed = await retain(SAID.keyed);
  const forgotten = await retain(SAID.forgotten);
  await memory.forget({ bankId, memoryIds: [forgotten], reason: "a request" });

  const judged = await memory.recall(SAID.question);
  await memory.feedback({ bankId, recallId: judged.recallId, helpfulIds: [helpful] });
  await memory.reflect(SAID.question);
  const { recallId } = await memory.recall({ bankId, query: SAID.keyed.content });
  const { nextPageToken: pageToken } = await memory.listMemories({ bankId, pageSize: 2 });
  return { recallId, pageToken, ids: { menu, keyed, forgotten, helpful } };
}

async function govern({ memory, admin }: Stage) {
  const principal = "user:ann";
  await admin.createGrant({ bankId: "notes", principal, permissions: ["read"] });
  const kept = await admin.createApiKey({ principal, banks: ["not*"], name: "laptop" });
  const revoked = await admin.createApiKey({ principal });
  await admin.revokeApiKey({ keyId: revoked.key?.keyId });

  await memory.retain({ bankId: "evidence", content: "The contract was signed in Ghent" });
  await admin.setHold({ bankId: "evidence", holdId: "case-1", reason: "a dispute" });

  const quota = { homeostasis: { quotas: { retain_per_day: 1 } } };
  await admin.createBank({ bankId: "rationed", settings: quota });
  await memory.retain({ bankId: "rationed", content: "The first of the day" });
  return { apiKey: kept.secret, revokedApiKey: revoked.secret };
}

async function loopUntilPaused({ memory, admin, clock }: Stage) {
  const item = { bankId: "looping", content: "I should check the inbox once more" };
  const settings = { analytics: { noisy_agent: { action: "pause", sample_size: 10 } } };
  await admin.createBank({ bankId: item.bankId, settings });
  await memory.retain(item);
  // A bank's first import is never noisy.
  clock.advance(2 * DAY_MS);
  await eventually(() => outcomeOf(memory.retain(item))).toMatch(/PAUSED/);
}

async function ingest({ service, memory, repository, clock }: Stage) {
  expect(await deliver(service.url, "form", SAID.delivery)).toMatchObject({ stored: true });
  repository.issues.push(issue(1, 0, { updated_at: new Date(clock.now()).toISOString() }));
  clock.advance(10 * MINUTE_MS);
  await eventually(() => textsIn(memory, "inbox")).toHaveLength(2);
}

async function report({ admin }: Stage) {
  for (const name of ["report:health", "report:utilization"]) {
    await admin.runJob({ name });
    const findJob = async () => (await admin.listJobs({})).jobs.find((job) => job.name === name);
    await eventually(findJob).toMatchObject({ lastOutcome: expect.stringContaining("assessed") });
  }
}

/** Leaves a write that an index, a hook and the LLM have each failed to take. */
async function leaveUnfinished({ memory, admin, script, receiver, indexFault }: Stage) {
  await admin.createBank({ bankId: SAID.unfinished.bankId, settings: DERIVING });
  script.extract = errorReply(500);
  receiver.answers.set("/late", () => 500);
  indexFault.fail();
  await memory.retain(SAID.unfinished);
  const failing = async () => (await admin.listJobs({})).jobs.filter((job) => job.failingCount > 0);
  await eventually(failing).toHaveLength(3);
}

/** Puts rows in every table of the ledger, through the API. */
export async function playStory(stage: Stage): Promise<Omit<Keepsakes, "closedAt">> {
  const archived = await archiveOne(stage);
  await loopUntilPaused(stage);
  await ingest(stage);
  const { ids, ...receipts } = await writeNotes(stage);
  const keys = await govern(stage);
  await report(stage);
  await leaveUnfinished(stage);
  const answers = await askAll(stage, ids.menu);
  return { ids: { ...ids, archived }, ...receipts, ...keys, answers };
}
