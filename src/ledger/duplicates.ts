import { STILL_CURRENT } from "../spi/index-entry.js";
import type { Session } from "./ledger.js";
import { prepareQuery } from "./prepare-query.js";

/** A current memory with the same fingerprint as a new one. */
export interface Twin {
  readonly memoryId: string;
  readonly saidAt: number;
  readonly turn: number;
}

/**
 * The latest memory with this fingerprint that was said within a span, both ends included. An end
 * may be infinite, which an integer column cannot be compared with.
 */
export function findTwin(
  { db }: Session,
  bankId: string,
  fingerprint: string,
  said: { readonly from: number; readonly to: number },
): Promise<Twin | undefined> {
  return db
    .selectFrom("memories")
    .select(["memory_id as memoryId", "said_at as saidAt", "turn"])
    .where("bank_id", "=", bankId)
    .where("fingerprint", "=", fingerprint)
    .where("said_at", ">=", Math.max(said.from, Number.MIN_SAFE_INTEGER))
    .where("said_at", "<=", Math.min(said.to, Number.MAX_SAFE_INTEGER))
    .where("valid_until", "=", STILL_CURRENT)
    .orderBy("said_at", "desc")
    .orderBy("turn", "desc")
    .limit(1)
    .executeTakeFirst();
}

const selectNextWording = prepareQuery<{ bankId: string; after: string }, { fingerprint: string }>(
  ({ db }, slot) =>
    db
      .selectFrom("memories")
      .select("fingerprint")
      .where("bank_id", "=", slot("bankId"))
      .where("fingerprint", ">", slot("after"))
      .orderBy("fingerprint")
      .limit(1),
);

/** Up to `limit` distinct fingerprints with this start. Each is one seek, however often it recurs. */
export async function findWordings(
  session: Session,
  bankId: string,
  prefix: string,
  limit: number,
): Promise<string[]> {
  const fingerprints: string[] = [];
  while (fingerprints.length < limit) {
    const after = fingerprints.at(-1) ?? prefix;
    const [next] = (await selectNextWording(session, { bankId, after })).rows;
    if (!next?.fingerprint.startsWith(prefix)) {
      break;
    }
    fingerprints.push(next.fingerprint);
  }
  return fingerprints;
}
