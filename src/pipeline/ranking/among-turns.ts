import type { EmbeddedRecord } from "../../ledger/records.js";
import { dot, meanDirection } from "../embedding/vectors.js";
import type { Evidence } from "./evidence.js";

/** The turns over which a topic's hold on a conversation falls by e. */
const TOPIC_TURNS = 4;

/** How much more like all the other candidate turns each one is than is usual. Filler is like everything. */
export function findBlandness(rivals: readonly Evidence[]): number[] {
  const openings = rivals.map(({ record, profile }) =>
    record.turn === 0 ? undefined : profile.vectors?.[0],
  );
  const vectors = openings.filter((vector) => vector !== undefined);
  const centre = meanDirection(vectors);
  const cosines = openings.map((vector) => vector && (centre.length > 0 ? dot(vector, centre) : 0));
  const usual = cosines.reduce((sum: number, cosine) => sum + (cosine ?? 0), 0) / vectors.length;
  return cosines.map((cosine) => (cosine === undefined ? 0 : cosine - usual));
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
  const sessions = new Map<string, { turn: number; odds: number }[]>();
  for (const [index, { sessionId, turn }] of records.entries()) {
    if (turn > 0) {
      const turns = sessions.get(sessionId) ?? [];
      turns.push({ turn, odds: odds[index] ?? 0 });
      sessions.set(sessionId, turns);
    }
  }
  return records.map(({ sessionId, turn }) => {
    let pull = 0;
    for (const other of sessions.get(sessionId) ?? []) {
      if (other.turn < turn) {
        pull += other.odds * Math.exp((other.turn - turn) / TOPIC_TURNS);
      }
    }
    return Math.sqrt(pull / total);
  });
}
