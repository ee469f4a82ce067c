import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import type { Ledger, RowChange } from "../../ledger/ledger.js";
import { loadPage, loadVersions, type Scope } from "../../ledger/read-memories.js";
import { loadUsage } from "../../ledger/usage.js";
import { type BankCopy, createBankCopy } from "./bank-copy.js";

/** Small enough that reading one page does not hold up other calls, nor a recall that waits for it. */
const PAGE_SIZE = 128;

export interface FollowOptions {
  readonly ledger: Ledger;
  readonly scope: Scope;
  /** Told as the copy grows or shrinks. If it answers false, the copy is given up. */
  resize(differenceBytes: number): boolean;
  onError(error: unknown): void;
}

/** Keeps a copy of a bank in step with the ledger. */
export interface BankFollower {
  readonly scope: Scope;
  /** False once the copy has been given up. */
  isFollowing(): boolean;
  note(change: RowChange): void;
  /** The copy, with every change that was noted before. Undefined if it is too far behind to wait for. */
  current(): Promise<BankCopy | undefined>;
  /** Gives the copy up, and resolves when the ledger is no longer being read. */
  stop(): Promise<void>;
}

function take(ids: Set<string>): string[] {
  const taken: string[] = [];
  for (const id of ids) {
    if (taken.push(id) === PAGE_SIZE) {
      break;
    }
  }
  for (const id of taken) {
    ids.delete(id);
  }
  return taken;
}

/**
 * A noted row is read again, and never taken from the writer. That read waits for the writer's
 * transaction to end, so what is rolled back cannot get into the copy.
 */
export function followBank({ ledger, scope, resize, onError }: FollowOptions): BankFollower {
  const stale = { version: new Set<string>(), usage: new Set<string>() };
  let copy: BankCopy | undefined = createBankCopy();
  let countedBytes = 0;
  /** The `sequence` after which the first load goes on. Undefined once that has ended. */
  let loadedTo: number | undefined = 0;
  /** Steps take turns, so that an older reading cannot overwrite a newer one. */
  let stepping = Promise.resolve();
  let isDraining = false;

  function giveUp(): void {
    copy = undefined;
    stale.version.clear();
    stale.usage.clear();
    resize(-countedBytes);
    countedBytes = 0;
  }

  async function loadNextPage(target: BankCopy, after: number): Promise<void> {
    const page = { after, limit: PAGE_SIZE };
    const records = await ledger.read((session) => loadPage(session, scope, page));
    records.forEach(target.add);
    loadedTo = records[PAGE_SIZE - 1]?.sequence;
  }

  async function readStaleRows(target: BankCopy): Promise<void> {
    const ids = take(stale.version);
    if (ids.length > 0) {
      const records = await ledger.read((session) => loadVersions(session, scope, ids));
      ids.forEach(target.remove);
      records.forEach(target.add);
    }
    const memoryIds = take(stale.usage);
    if (memoryIds.length > 0) {
      const usage = await ledger.read((session) => loadUsage(session, scope.bankId, memoryIds));
      for (const memoryId of memoryIds) {
        target.setUsage(memoryId, usage.get(memoryId));
      }
    }
  }

  async function readOnce(): Promise<void> {
    if (copy !== undefined) {
      await (loadedTo === undefined ? readStaleRows(copy) : loadNextPage(copy, loadedTo));
    }
    if (copy !== undefined) {
      const difference = copy.bytes() - countedBytes;
      countedBytes += difference;
      if (!resize(difference)) {
        giveUp();
      }
    }
  }

  function step(): Promise<void> {
    stepping = stepping.then(readOnce).catch((error: unknown) => {
      giveUp();
      onError(error);
    });
    return stepping;
  }

  function backlog(): number {
    return loadedTo === undefined
      ? Math.max(stale.version.size, stale.usage.size)
      : Number.POSITIVE_INFINITY;
  }

  async function drain(): Promise<void> {
    isDraining = true;
    do {
      await yieldToEventLoop();
      await step();
    } while (copy !== undefined && backlog() > 0);
    isDraining = false;
  }

  void drain();
  return {
    scope,
    isFollowing: () => copy !== undefined,
    note({ kind, id }) {
      if (copy !== undefined) {
        stale[kind].add(id);
        if (!isDraining) {
          void drain();
        }
      }
    },
    async current() {
      if (backlog() > PAGE_SIZE) {
        return undefined;
      }
      await (backlog() > 0 ? step() : stepping);
      return copy;
    },
    stop() {
      giveUp();
      return stepping;
    },
  };
}
