import { lockBank } from "../ledger/banks.js";
import type { Ledger } from "../ledger/ledger.js";
import { insertRecalls, type RecallEvent } from "../ledger/usage.js";
import type { Logger } from "../telemetry/logger.js";
import { createWriteBehind, type WriteBehind } from "./write-behind.js";

export interface BankRecall extends RecallEvent {
  readonly bankId: string;
}

export type RecallLog = WriteBehind<BankRecall>;

/** Records recalls, and counts them towards their memories, behind the reply. */
export function createRecallLog(ledger: Ledger, now: () => number, logger: Logger): RecallLog {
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
        await lockBank(session, bankId, now());
        await insertRecalls(session, bankId, byBank.get(bankId) ?? []);
      }
    });
  }
  return createWriteBehind("recall counts", write, logger);
}
