import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { loadTasks, type TaskPage } from "../ledger/index-audit.js";
import type { Ledger } from "../ledger/ledger.js";
import type { IndexTarget } from "./index-targets.js";
import { readLedgerPages, readStorePages } from "./rebuild-pages.js";

const TASK_PAGE_SIZE = 1000;

/** Stands for the revision of a version with no embedding, which no entry of a store can match. */
export const NOT_EMBEDDED = -1;

/** A version's bank and id as one string, and its revision. */
export type KeyedRevision = readonly [key: string, revision: number];

/** The three things that a search for drift reads, each from its start at every call. */
export interface DriftSources {
  expected(): AsyncIterable<KeyedRevision[]>;
  stored(): AsyncIterable<KeyedRevision[]>;
  pendingKeys(): AsyncIterable<string[]>;
}

/** Bank ids have no spaces. */
function keyOf(bankId: string, id: string): string {
  return `${bankId} ${id}`;
}

/** `model` is that of the index's vectors, if it has any. */
export function createDriftSources(
  ledger: Ledger,
  target: IndexTarget,
  model: string | undefined,
  signal: AbortSignal,
): DriftSources {
  // A store that loads itself from the ledger lists nothing, and can lack only embeddings.
  const { persistent } = target.store.capabilities;
  return {
    async *expected() {
      if (!persistent && model === undefined) {
        return;
      }
      for await (const { bankId, stamps } of readLedgerPages(ledger, { model }, signal)) {
        yield stamps
          .filter((stamp) => persistent || !stamp.isEmbedded)
          .map((stamp) => [
            keyOf(bankId, stamp.id),
            stamp.isEmbedded ? stamp.revision : NOT_EMBEDDED,
          ]);
      }
    },
    async *stored() {
      for await (const { bankId, stamps } of readStorePages(target, signal)) {
        yield stamps.map((stamp) => [keyOf(bankId, stamp.id), stamp.revision]);
      }
    },
    async *pendingKeys() {
      let after: number | undefined = 0;
      while (after !== undefined) {
        signal.throwIfAborted();
        const page: TaskPage = { after, limit: TASK_PAGE_SIZE };
        const tasks = await ledger.read((session) => loadTasks(session, target.name, page));
        yield tasks.map((task) => keyOf(task.bankId, task.versionId));
        after = tasks[TASK_PAGE_SIZE - 1]?.id;
        await yieldToEventLoop();
      }
    },
  };
}
