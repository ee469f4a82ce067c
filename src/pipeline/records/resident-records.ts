import { getHeapStatistics } from "node:v8";
import { LRUCache } from "lru-cache";
import { describeError } from "../../errors/describe-error.js";
import type { Ledger } from "../../ledger/ledger.js";
import type { Scope } from "../../ledger/read-memories.js";
import type { Logger } from "../../telemetry/logger.js";
import { type OpenRecords, readRecords } from "./bank-records.js";
import { type BankFollower, followBank } from "./follow-bank.js";

/** Bounds the bookkeeping when very many banks are in use within the idle time. */
const MAX_BANKS = 10_000;

/** Node sets that limit by the memory of the machine or container, and indexes need room beside. */
const HEAP_SHARE = 0.25;

export interface ResidentRecordsOptions {
  readonly ledger: Ledger;
  /** By default a share of the heap's limit. */
  readonly maxBytes: number | undefined;
  readonly idleMs: number;
  readonly logger: Logger;
}

export interface ResidentRecords {
  readonly open: OpenRecords;
  close(): Promise<void>;
}

function serves(held: Scope, wanted: Scope): boolean {
  const hasModel = wanted.model === undefined || wanted.model === held.model;
  return hasModel && (held.withSigns === true || wanted.withSigns !== true);
}

/**
 * Keeps the records of the banks that are being recalled in memory, where the ledger can report
 * its changes. A bank that does not fit is read from the ledger and tried again after the idle
 * time. It pushes no other out, since banks that took turns would then spend their time loading.
 */
export function createResidentRecords(options: ResidentRecordsOptions): ResidentRecords {
  const { ledger, idleMs, logger } = options;
  const maxBytes = options.maxBytes ?? getHeapStatistics().heap_size_limit * HEAP_SHARE;
  let usedBytes = 0;
  const banks = new LRUCache<string, BankFollower>({
    max: MAX_BANKS,
    ttl: idleMs,
    ttlAutopurge: true,
    dispose: (follower) => void follower.stop(),
  });
  const unwatch =
    maxBytes === 0
      ? undefined
      : ledger.watch?.((change) => banks.peek(change.bankId, { allowStale: true })?.note(change));

  function resize(bankId: string, differenceBytes: number): boolean {
    usedBytes += differenceBytes;
    const fits = differenceBytes <= 0 || usedBytes <= maxBytes;
    if (!fits) {
      const message = "A bank does not fit in resident_banks.records_mb, so its recalls are slower";
      logger.info({ bank_id: bankId }, message);
    }
    return fits;
  }

  function follow(scope: Scope): BankFollower {
    const { bankId } = scope;
    const known = banks.get(bankId);
    if (known !== undefined && !known.isFollowing()) {
      return known;
    }
    const follower =
      known !== undefined && serves(known.scope, scope)
        ? known
        : followBank({
            ledger,
            scope,
            resize: (differenceBytes) => resize(bankId, differenceBytes),
            onError(error) {
              logger.warn({ bank_id: bankId, cause: describeError(error) }, "A bank left memory");
            },
          });
    banks.set(bankId, follower);
    return follower;
  }

  return {
    async open(scope, asOf) {
      const isResident = unwatch !== undefined && asOf === undefined;
      const copy = isResident ? await follow(scope).current() : undefined;
      return copy ?? readRecords(ledger, scope, asOf);
    },
    async close() {
      unwatch?.();
      await Promise.all([...banks.values()].map((follower) => follower.stop()));
      banks.clear();
    },
  };
}
