import type { EmbeddedRecord } from "../../ledger/records.js";
import { dot, weightedDirection } from "../embedding/vectors.js";

/** The turns over which a topic's hold on a conversation falls by e. */
const TOPIC_TURNS = 4;

/** How much more like all the other candidate turns each one is than is usual. Filler is like everything. */
export function findBlandness(records: readonly EmbeddedRecord[]): Map<EmbeddedRecord, number> {
  const turns = records.flatMap((record) => {
    const [vector] = record.embedding?.vectors ?? [];
    return record.turn === 0 || vector === undefined ? [] : { record, vector };
  });
  const centre = weightedDirection(
    turns.map(({ vector }) => vector),
    turns.map(() => 1),
  );
  const cosines = turns.map(({ vector }) => (centre === undefined ? 0 : dot(vector, centre)));
  const usual = cosines.reduce((sum, cosine) => sum + cosine, 0) / cosines.length;
  return new Map(turns.map(({ record }, index) => [record, (cosines[index] ?? 0) - usual]));
}

/**
 * For each memory, how closely it follows likely hits in its conversation, from 0 to 1. People
 * name a topic once and then go on about it. `sums` are the log-odds of the memories so far.
 */
export function findFollowing(
  records: readonly EmbeddedRecord[],
  sums: readonly number[],
): number[] {
  const best = Math.max(...sums);
  const odds = sums.map((sum) => Math.exp(sum - best));
  const total = odds.reduce((sum, each) => sum + each, 0);
  return records.map(({ sessionId, turn }) => {
    let pull = 0;
    for (const [index, other] of records.entries()) {
      if (other.turn > 0 && other.turn < turn && other.sessionId === sessionId) {
        pull += (odds[index] ?? 0) * Math.exp((other.turn - turn) / TOPIC_TURNS);
      }
    }
    return Math.sqrt(pull / total);
  });
}
