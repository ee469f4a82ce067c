import { randomUUID } from "node:crypto";
import { create } from "@bufbuild/protobuf";
import { RetainItemSchema } from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { describeError } from "../../errors/describe-error.js";
import type { MemoryClient } from "../connection.js";
import { startOf } from "../options/date-flag.js";
import type { Progress } from "../output/progress.js";
import { printWarning } from "../output/terminal.js";
import { describeRefusals, type PlacedItem, sendItems } from "../retain/send-items.js";
import type { Bank, BankMemory } from "./bank.js";

export interface ScoreOptions {
  /** The number of hits in which the evidence is sought. */
  readonly k: number;
  readonly effort?: string;
  readonly progress: Progress;
  readonly signal: AbortSignal;
}

/** How one question fared. */
export interface Answer {
  readonly kind: string;
  /** The share of its evidence among the hits. */
  readonly recall: number;
  readonly degraded: readonly string[];
}

export interface BankScore {
  readonly bank: Bank;
  /** One for each question that has evidence. */
  readonly answers: readonly Answer[];
  /** The memories that the server would not store, each with its place and the reason. */
  readonly refusals: readonly string[];
}

/** Forgetting also follows an interrupt, and must not hold the process for long. */
const FORGET_TIMEOUT_MS = 30_000;

/** The item that stores a memory, with its label in the metadata. */
export function toPlacedItem(memory: BankMemory): PlacedItem {
  const item = create(RetainItemSchema, {
    content: memory.content,
    metadata: { id: memory.id },
    occurredAt: startOf(memory.occurredAt),
    timeZone: memory.occurredAt?.timeZone,
    sessionId: memory.sessionId,
  });
  return { place: memory.place, item };
}

async function askQuestions(
  client: MemoryClient,
  bank: Bank,
  { bankId, k, effort, progress, signal }: ScoreOptions & { bankId: string },
): Promise<Answer[]> {
  const questions = bank.questions.filter(({ evidence }) => evidence.length > 0);
  const answers: Answer[] = [];
  for (const { query, kind, evidence } of questions) {
    const request = { bankId, query, maxResults: k, effort, readOnly: true };
    const { hits, degraded } = await client.recall(request, { signal });
    const found = new Set(hits.map((hit) => hit.metadata?.id));
    const recall = evidence.filter((id) => found.has(id)).length / evidence.length;
    answers.push({ kind, recall, degraded });
    progress.update(`Asking ${bank.name}`, answers.length, questions.length);
  }
  return answers;
}

/** Retains a bank under a fresh id, asks its questions, and forgets it again. */
export async function scoreBank(
  client: MemoryClient,
  bank: Bank,
  options: ScoreOptions,
): Promise<BankScore> {
  const { progress, signal } = options;
  const bankId = `eval-${randomUUID()}`;
  const items = bank.memories.map(toPlacedItem);
  const onProgress = (sent: number): void =>
    progress.update(`Retaining ${bank.name}`, sent, items.length);
  try {
    const results = await sendItems(client, items, { bankId, signal, onProgress });
    const answers = await askQuestions(client, bank, { ...options, bankId });
    return { bank, answers, refusals: describeRefusals(items, results) };
  } finally {
    progress.clear();
    await client
      .forget({ bankId, scope: "all", reason: "end of eval" }, { timeoutMs: FORGET_TIMEOUT_MS })
      .catch((error) => printWarning(`could not forget bank ${bankId}: ${describeError(error)}`));
  }
}
