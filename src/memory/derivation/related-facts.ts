import { FACT_TOKEN } from "../../ledger/derivation/origin.js";
import type { Session } from "../../ledger/ledger.js";
import { loadMemories } from "../../ledger/read-memories.js";
import type { MemoryRecord } from "../../ledger/records.js";
import { type Prompt, roomForMemories } from "../../pipeline/derivation/prompts/write-question.js";
import { parseQuery } from "../../pipeline/retrieval/query-plan.js";
import { createRecallTrace } from "../../pipeline/retrieval/recall-trace.js";
import { estimateTokens } from "../../text/token-estimate.js";
import { maskFor } from "./ask-model.js";
import { Postponement, type Work } from "./work.js";

/** Enough that copies of a fact which is often repeated leave room for others. */
const SEARCHED_FACTS = 40;

/** Small models lose track of a longer list. */
const MAX_SHOWN_FACTS = 7;

/** Long enough for an index to make progress. */
const INDEX_WAIT_MS = 5000;

/** Those of these memories that are current, in the same order. */
export async function loadCurrent(
  session: Session,
  bankId: string,
  memoryIds: readonly string[],
): Promise<MemoryRecord[]> {
  const records = await loadMemories(session, { bankId }, memoryIds);
  const byId = new Map(records.map((record) => [record.memoryId, record]));
  return memoryIds.flatMap((id) => byId.get(id) ?? []);
}

/** The bank's other current facts that are most like the job's, best first. It teaches the bank nothing. */
export async function findRelatedFacts(work: Work): Promise<MemoryRecord[]> {
  const { dependencies, subject, call } = work;
  const { bankId } = subject;
  const trace = createRecallTrace(call.signal, dependencies.armTimeoutMs);
  const findings = await dependencies.search({
    selection: { bankIds: [bankId], strategy: "parallel", weights: new Map(), enough: 0 },
    readQuery: () => parseQuery(subject.text, subject.saidAt, subject.timeZone),
    maskedQuery: maskFor(work, subject.text),
    filter: { metadataTokens: [FACT_TOKEN] },
    effort: "fast",
    maxResults: SEARCHED_FACTS,
    explain: false,
    trace,
  });
  if (trace.degraded.has("semantic") || trace.degraded.has("keyword")) {
    throw new Postponement("an index is down or behind", INDEX_WAIT_MS);
  }
  const ids = findings.present().map((hit) => hit.memoryId);
  const others = ids.filter((id) => id !== subject.memoryId);
  return dependencies.ledger.read((session) => loadCurrent(session, bankId, others));
}

/** The first of these facts, in other words than the job's and each other, that fit in a prompt. */
export function chooseShown(
  { dependencies, subject }: Work,
  prompt: Prompt<unknown>,
  facts: readonly MemoryRecord[],
): MemoryRecord[] {
  let room = roomForMemories(prompt, dependencies.llm.contextWindow) - estimateTokens(subject.text);
  const shown: MemoryRecord[] = [];
  for (const fact of facts) {
    const tokens = estimateTokens(fact.text);
    const isNew = [subject, ...shown].every(({ terms }) => terms !== fact.terms);
    if (isNew && tokens <= room && shown.length < MAX_SHOWN_FACTS) {
      shown.push(fact);
      room -= tokens;
    }
  }
  return shown;
}
