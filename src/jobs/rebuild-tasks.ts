import type { Ledger } from "../ledger/ledger.js";
import { insertTasks } from "../ledger/outbox-tasks.js";
import { loadRevisions } from "../ledger/read-memories.js";
import type { IndexTarget } from "./index-targets.js";
import { readLedgerPages, readStorePages } from "./rebuild-pages.js";

export interface RebuildScope {
  /** Absent: every bank. */
  readonly bankId?: string | undefined;
  /** Leaves out the versions that have an embedding under this model. */
  readonly unlessEmbeddedBy?: string | undefined;
}

/**
 * Queues a task for each version in the ledger, and for each entry of the store that the ledger
 * lacks. The outbox workers do the rest. Yields how many it queued after each step.
 */
export async function* queueRebuild(
  { ledger, now }: { readonly ledger: Ledger; readonly now: () => number },
  target: IndexTarget,
  { bankId: onlyBank, unlessEmbeddedBy: model }: RebuildScope,
  signal: AbortSignal,
): AsyncIterable<number> {
  async function queue(bankId: string, stamps: readonly { id: string }[]): Promise<number> {
    const tasks = { target: target.name, bankId, versionIds: stamps.map((stamp) => stamp.id) };
    if (stamps.length > 0) {
      await ledger.write((session) => insertTasks(session, tasks, now()));
    }
    return stamps.length;
  }

  // Leftovers go first: they may be forgotten memories, and the store is not yet being filled.
  for await (const { bankId, stamps } of readStorePages(target, signal)) {
    const ids = onlyBank === undefined || bankId === onlyBank ? stamps.map(({ id }) => id) : [];
    const known = await ledger.read((session) => loadRevisions(session, bankId, ids));
    const leftovers = ids.filter((id) => !known.has(id)).map((id) => ({ id }));
    yield await queue(bankId, leftovers);
  }
  for await (const page of readLedgerPages(ledger, { bankId: onlyBank, model }, signal)) {
    const wanted = page.stamps.filter((stamp) => model === undefined || !stamp.isEmbedded);
    yield await queue(page.bankId, wanted);
  }
}

const SEMANTIC_IDENTITY = /^(?<model>.*) in /s;

/** The embedding model that an identity of this index names, if the index holds vectors. */
export function modelOf(target: IndexTarget, identity: string): string | undefined {
  return target.name === "semantic" ? SEMANTIC_IDENTITY.exec(identity)?.groups?.model : undefined;
}
