import type { EmbeddedRecord } from "../../ledger/records.js";
import { readTraits, type Traits } from "./traits.js";
import type { Signals } from "./weights.js";

/** The signals that come from how a turn is put, and from the turns before it. */
export type TurnPriors = Pick<
  Signals,
  | "length"
  | "is_question"
  | "first_person"
  | "second_person"
  | "past_tense"
  | "fresh_words"
  | "repetition"
>;

/**
 * A version, with the turns beside it and what has been read from it that no query changes. A
 * recall spends most of its time waiting for memory, so what it needs of hundreds is one step away.
 */
export interface Profile {
  /** Replaced when the memory is used, which changes nothing else here. */
  record: EmbeddedRecord;
  /** Of its chunks. */
  readonly vectors: readonly Float32Array[] | undefined;
  beforePrevious: Profile | undefined;
  previous: Profile | undefined;
  next: Profile | undefined;
  traits: Traits | undefined;
  /** Cleared when one of the two turns before it changes. */
  priors: TurnPriors | undefined;
}

export function toProfile(record: EmbeddedRecord): Profile {
  return {
    record,
    vectors: record.embedding?.vectors,
    beforePrevious: undefined,
    previous: undefined,
    next: undefined,
    traits: undefined,
    priors: undefined,
  };
}

export function traitsOf(profile: Profile): Traits {
  profile.traits ??= readTraits(profile.record);
  return profile.traits;
}
