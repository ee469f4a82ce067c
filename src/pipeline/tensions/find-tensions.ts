import type { EmbeddedRecord, Embedding } from "../../ledger/records.js";
import { bestCosine } from "../embedding/vectors.js";
import { findConflict, readClaims } from "./find-conflict.js";
import type { Statement } from "./statements.js";

/** Every pair is compared, so the hits beyond this many are left out. */
export const MAX_COMPARED = 30;

/** A long memory's likeness to another is judged by this many of its chunks. */
const COMPARED_CHUNKS = 8;

/** A memory, with the passage of it that a hit shows. */
export interface Shown {
  readonly record: Pick<
    EmbeddedRecord,
    "bankId" | "memoryId" | "speaker" | "saidAt" | "sequence"
  > & {
    readonly embedding?: Pick<Embedding, "vectors"> | undefined;
  };
  readonly text: string;
  /** The claims of `text`, if they have been read. */
  readonly claims?: readonly Statement[] | undefined;
}

/** Two memories of one bank that cannot both hold. */
export interface Conflict {
  readonly newer: Shown["record"];
  readonly older: Shown["record"];
}

export function oldestFirst(left: Shown["record"], right: Shown["record"]): number {
  return left.saidAt - right.saidAt || left.sequence - right.sequence;
}

function cosineBetween(left: Shown, right: Shown): number {
  const chunksOf = ({ record }: Shown): Float32Array[] =>
    record.embedding?.vectors.slice(0, COMPARED_CHUNKS) ?? [];
  return Math.max(0, ...chunksOf(left).map((vector) => bestCosine(vector, chunksOf(right))));
}

/**
 * The pairs among the first hits that contradict each other and are more alike than `threshold`,
 * in the words of the two statements or else as whole memories. The latest said come first.
 */
export function findTensions(hits: readonly Shown[], threshold: number): Conflict[] {
  const read = hits
    .slice(0, MAX_COMPARED)
    .map(({ record, text, claims }) => ({
      record,
      text,
      claims: claims ?? readClaims(text, record.speaker),
    }))
    .sort((left, right) => oldestFirst(right.record, left.record));
  return read.flatMap((newer, index) =>
    read.slice(index + 1).flatMap((older) => {
      const isComparable =
        newer.record.bankId === older.record.bankId &&
        newer.record.memoryId !== older.record.memoryId;
      const likeness = isComparable ? findConflict(newer.claims, older.claims) : undefined;
      const isTension =
        likeness !== undefined &&
        (likeness > threshold || Math.min(1, cosineBetween(newer, older)) > threshold);
      return isTension ? { newer: newer.record, older: older.record } : [];
    }),
  );
}
