import { lockBank } from "../ledger/banks.js";
import type { Ledger, Session } from "../ledger/ledger.js";
import { findVersionIds } from "../ledger/link-sources.js";
import { insertRecalls, type RecallEvent } from "../ledger/usage.js";
import { linkByCoRecall } from "../pipeline/learning/link-by-use.js";
import type { LearningScope, LearningSettings } from "../pipeline/learning/settings.js";
import type { Logger } from "../telemetry/logger.js";
import { createWriteBehind, type WriteBehind } from "./write-behind.js";

export interface BankRecall extends RecallEvent {
  readonly bankId: string;
}

export type RecallLog = WriteBehind<BankRecall>;

export interface RecallLogOptions {
  readonly ledger: Ledger;
  readonly learning: LearningSettings;
  readonly logger: Logger;
  readonly now: () => number;
}

async function record(
  session: Session,
  scope: LearningScope,
  events: readonly RecallEvent[],
): Promise<void> {
  const { bankId } = scope;
  const bank = await lockBank(session, bankId, scope.now);
  const returnedIds = events.flatMap(({ memoryIds }) => memoryIds);
  const current = await findVersionIds(session, bankId, returnedIds);
  const isCurrent = (memoryId: string): boolean => current.has(memoryId);
  // What was erased since the reply must leave no cue or link behind.
  const kept = events.map((event) =>
    bank?.memory_count && event.memoryIds.every(isCurrent) ? event : { ...event, cue: undefined },
  );
  const added = await insertRecalls(session, bankId, kept);
  const together = added.map(({ memoryIds }) => memoryIds.filter(isCurrent));
  await linkByCoRecall(session, scope, together);
}

/** Records recalls, counts them towards their memories and links those, behind the reply. */
export function createRecallLog({ ledger, learning, logger, now }: RecallLogOptions): RecallLog {
  async function write(recalls: readonly BankRecall[]): Promise<void> {
    const byBank = new Map<string, BankRecall[]>();
    for (const recall of recalls) {
      const events = byBank.get(recall.bankId) ?? [];
      events.push(recall);
      byBank.set(recall.bankId, events);
    }
    await ledger.write(async (session) => {
      // Banks are always locked in this order, so that two writers cannot wait on each other.
      for (const bankId of [...byBank.keys()].sort()) {
        await record(session, { bankId, settings: learning, now: now() }, byBank.get(bankId) ?? []);
      }
    });
  }
  return createWriteBehind("recall counts", write, logger);
}
