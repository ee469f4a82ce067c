import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { findBank } from "../banks.js";
import type { Ledger } from "../ledger.js";
import type { AuditHeadRow } from "../tables/governance.js";
import { hashRecord } from "./hash-record.js";
import type { StoredAuditRow } from "./query-audit.js";
import { findHead, loadChainPage } from "./read-chains.js";

/** A few megabytes at most, since a record lists no more than a slice of memory ids. */
const PAGE_SIZE = 500;

export interface ChainVerdict {
  /** The last record that was found in order. Its sequence is 0 if there is none. */
  readonly reached: AuditHeadRow;
  readonly fault?: { readonly sequence: number; readonly problem: string };
}

type Link = Pick<StoredAuditRow, "id" | "sequence" | "hash">;

async function* readChain(
  ledger: Ledger,
  chain: string,
  signal: AbortSignal,
): AsyncIterable<StoredAuditRow> {
  // From below 1, so that a record slipped in before the first is seen.
  for (let after: number | undefined = Number.MIN_SAFE_INTEGER; after !== undefined; ) {
    const page = { after, limit: PAGE_SIZE };
    const records: StoredAuditRow[] = await ledger.read((session) =>
      loadChainPage(session, chain, page),
    );
    yield* records;
    after = records[PAGE_SIZE - 1]?.sequence;
    await yieldToEventLoop();
    signal.throwIfAborted();
  }
}

function findProblem(
  previous: Link,
  record: StoredAuditRow,
  heads: readonly AuditHeadRow[],
): string | undefined {
  if (record.sequence !== previous.sequence + 1) {
    return "the record is missing";
  }
  if (record.hash !== hashRecord(previous.hash, record)) {
    return "the record was changed or moved";
  }
  if (record.id <= previous.id) {
    return "the record is listed out of order";
  }
  const isRewritten = heads.some(
    ({ sequence, hash }) => sequence === record.sequence && hash !== record.hash,
  );
  return isRewritten ? "the chain was rewritten at or before this record" : undefined;
}

/** Follows a chain to its first fault, while it may grow. It must pass through the `expected` heads. */
export async function verifyChain(
  ledger: Ledger,
  chain: string,
  expected: readonly AuditHeadRow[],
  signal: AbortSignal,
): Promise<ChainVerdict> {
  // In this order, all that the bank or the head implies was committed before the records are read.
  const bank = await ledger.read((session) => findBank(session, chain));
  const head = await ledger.read((session) => findHead(session, chain));
  const heads = head === undefined ? expected : [head, ...expected];
  let last: Link = { id: Number.NEGATIVE_INFINITY, sequence: 0, hash: "" };

  function verdict(problem?: string, sequence = last.sequence + 1): ChainVerdict {
    const reached = { chain, sequence: last.sequence, hash: last.hash };
    return problem === undefined ? { reached } : { reached, fault: { sequence, problem } };
  }

  for await (const record of readChain(ledger, chain, signal)) {
    const problem = findProblem(last, record, heads);
    if (problem !== undefined) {
      return verdict(problem);
    }
    last = record;
  }
  if (last.sequence === 0 && (bank !== undefined || heads.length > 0)) {
    return verdict("the whole chain is missing");
  }
  if (heads.some(({ sequence }) => sequence > last.sequence)) {
    return verdict("the chain was cut off from this record on");
  }
  const latest = (await ledger.read((session) => findHead(session, chain)))?.sequence ?? 0;
  return latest < last.sequence
    ? verdict("the chain's head is missing or was moved back", latest + 1)
    : verdict();
}
