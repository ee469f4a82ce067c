import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { ServiceError } from "../errors/service-error.js";
import { openBankWriter } from "../ledger/bank-writer.js";
import { digest } from "../pipeline/digest.js";
import { draftMemory } from "../pipeline/draft.js";
import type { DocumentEmbedding } from "../pipeline/embedding/ready-model.js";
import { linkByContent } from "../pipeline/learning/link-by-content.js";
import type { Screened } from "../policy/barriers/apply-barriers.js";
import { type GovernedBank, lockAllowance } from "../policy/homeostasis/allowance.js";
import { inStage } from "../telemetry/tracing.js";
import { type Admitted, admitItem, type CheckedItem } from "./admit-item.js";
import type { MemoryDependencies } from "./dependencies.js";
import { queueExtraction } from "./derivation/queue-extraction.js";
import { embedDrafts, SEMANTIC_TARGET } from "./embed-drafts.js";
import type { Call } from "./use-cases.js";

/** The most that goes in one transaction, so that a large batch does not hold up other calls. */
const SLICE_ITEMS = 16;
const SLICE_CHARACTERS = 32 * 1024;

/** This many slices are with the model while one commits, so that its processes never run dry. */
const SLICES_AHEAD = 3;

export interface NewItem extends Screened {
  readonly idempotencyKey: string;
}

export type Outcome = (Admitted & { readonly degraded: string[] }) | ServiceError;

/** What the earlier slices of a call have met. */
interface Progress {
  /** An index that has failed once is not waited for again. */
  readonly behind: Set<string>;
  /** Once a limit has refused an item, no later one is stored, so that a resend keeps their order. */
  refusal?: ServiceError | undefined;
}

interface PreparedSlice {
  readonly items: readonly CheckedItem[];
  readonly embeddings: readonly DocumentEmbedding[] | undefined;
}

function toSlices(items: readonly NewItem[]): NewItem[][] {
  const slices: NewItem[][] = [];
  let characters = 0;
  for (const item of items) {
    const slice = slices.at(-1);
    if (slice === undefined || slice.length >= SLICE_ITEMS || characters >= SLICE_CHARACTERS) {
      slices.push([item]);
      characters = 0;
    } else {
      slice.push(item);
    }
    characters += item.content.text.length;
  }
  return slices;
}

async function prepare(
  dependencies: MemoryDependencies,
  bank: GovernedBank,
  slice: readonly NewItem[],
  call: Call,
): Promise<PreparedSlice> {
  const items = slice.map(({ content, isRedacted, piiTypes, idempotencyKey }) => ({
    isRedacted,
    piiTypes,
    draft: draftMemory(content, dependencies.now()),
    key:
      idempotencyKey === ""
        ? undefined
        : { keyDigest: digest(idempotencyKey), itemDigest: digest(content) },
  }));
  const drafts = items.map((item) => item.draft);
  return { items, embeddings: await embedDrafts(dependencies, drafts, call, bank.policy) };
}

async function commit(
  dependencies: MemoryDependencies,
  bank: GovernedBank,
  { items, embeddings }: PreparedSlice,
  progress: Progress,
  call: Call,
): Promise<Outcome[]> {
  const { ledger, outbox, newId } = dependencies;
  const { behind, refusal } = progress;
  const { bankId, policy } = bank;
  const { dedup } = policy.signal_quality;
  call.signal.throwIfAborted();
  const { results, change } = await ledger.write(async (session) => {
    const now = dependencies.now();
    const writer = await openBankWriter(session, bankId, now, call);
    const locked = await lockAllowance(session, { banks: [bank], operation: "retain", now });
    const allowance = { ...locked, refusal: () => refusal ?? locked.refusal() };
    const admission = { session, writer, bankId, dedup, allowance, now, newId };
    const admitted: (Admitted | ServiceError)[] = [];
    for (const [index, item] of items.entries()) {
      admitted.push(await admitItem(admission, item, embeddings?.[index]));
    }
    await allowance.save();
    const writtenIds = await writer.finish();
    await linkByContent(session, { bankId, settings: dependencies.learning, now }, writer.written);
    await queueExtraction(session, bank, writtenIds, now);
    const repeatedIds = admitted
      .flatMap((result) => (result instanceof ServiceError ? [] : result.memoryId))
      .filter((memoryId) => !writtenIds.includes(memoryId));
    const unsettledIds = await outbox.findUnsettled(session, bankId, repeatedIds);
    const versionIds = [...new Set([...writtenIds, ...unsettledIds])];
    const postponed = [...behind, ...(embeddings === undefined ? [SEMANTIC_TARGET] : [])];
    return {
      results: admitted,
      change: await outbox.enqueue(session, { bankId, versionIds, postponed }),
    };
  });
  progress.refusal ??= results
    .filter((result) => result instanceof ServiceError)
    .find((error) => error.retryDelayMs !== undefined);
  const degraded = await outbox.apply(change, call.signal);
  for (const target of degraded) {
    behind.add(target);
  }
  return results.map((result) =>
    result instanceof ServiceError ? result : { ...result, degraded },
  );
}

/** Stores items in order, and gives the outcome of each. Later slices are embedded while one commits. */
export async function storeItems(
  dependencies: MemoryDependencies,
  bank: GovernedBank,
  items: readonly NewItem[],
  call: Call,
): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  const progress: Progress = { behind: new Set() };
  const underway: Promise<PreparedSlice>[] = [];

  async function commitOldest(): Promise<void> {
    const prepared = await underway.shift();
    if (prepared !== undefined) {
      const committed = await inStage("retain.commit", bank.bankId, () =>
        commit(dependencies, bank, prepared, progress, call),
      );
      outcomes.push(...committed);
      await yieldToEventLoop();
    }
  }

  for (const slice of toSlices(items)) {
    const preparing = inStage("retain.prepare", bank.bankId, () =>
      prepare(dependencies, bank, slice, call),
    );
    // If a commit fails first, nobody will wait for this one.
    preparing.catch(() => undefined);
    underway.push(preparing);
    await yieldToEventLoop();
    if (underway.length > SLICES_AHEAD) {
      await commitOldest();
    }
  }
  while (underway.length > 0) {
    await commitOldest();
  }
  return outcomes;
}
