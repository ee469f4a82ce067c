import { lockBank } from "../banks.js";
import type { Session } from "../ledger.js";

/** A moment in a bank's history, which can be read long after with no transaction held open. */
export interface Cut {
  readonly bankId: string;
  /** Tells the bank from a later one of the same name. */
  readonly bankCreatedAt: number;
  /** Later versions have a greater `sequence`. */
  readonly sequence: number;
  /** Versions that end later have a greater `valid_until`. */
  readonly at: number;
  readonly memoryCount: number;
}

/** Locks a bank and marks the present moment. Undefined if there is no such bank. */
export async function makeCut(
  session: Session,
  bankId: string,
  now: number,
): Promise<Cut | undefined> {
  const bank = await lockBank(session, bankId, now);
  if (bank === undefined) {
    return undefined;
  }
  // A write in the same millisecond must not look as if it came before.
  await lockBank(session, bankId, bank.written_at + 1);
  const { last_sequence: sequence, written_at: at, memory_count: memoryCount } = bank;
  return { bankId, bankCreatedAt: bank.created_at, sequence, at, memoryCount };
}
