import type { Hit } from "../../gen/astrocyte/v1/memory_pb.js";
import type { Cue } from "../ledger/cues.js";
import type { Effort } from "../pipeline/retrieval/effort.js";
import type { BankSelection } from "../pipeline/retrieval/multi-bank.js";
import type { ParsedQuery } from "../pipeline/retrieval/query-plan.js";
import type { RecallTrace } from "../pipeline/retrieval/recall-trace.js";
import type { Conflict } from "../pipeline/tensions/find-tensions.js";
import type { EntryFilter } from "../spi/index-entry.js";

/** A recall that has been checked and charged for. */
export interface Inquiry {
  readonly selection: BankSelection;
  /** Parses the query, which a searcher can leave until its model is at work. */
  readQuery(): ParsedQuery;
  /** The query as a model or an engine may see it. */
  readonly maskedQuery: string;
  readonly filter: EntryFilter;
  readonly effort: Effort;
  readonly maxResults: number;
  readonly explain: boolean;
  readonly trace: RecallTrace;
}

export interface Findings {
  /** Makes hits of the best matches, best first. */
  present(): Hit[];
  /** The contradictions among the best matches, which `hits` were made from. */
  findConflicts?(hits: readonly Hit[]): Conflict[];
  /** By bank, what to keep of the query so that Feedback can be tied to it. */
  readonly cues?: ReadonlyMap<string, Cue>;
  readonly matchCount: number;
  readonly candidateCount: number;
  /** Nothing that searches by content has answered. */
  readonly isDown: boolean;
}

/** The part of a recall that differs between the storage tier and the engine tier. */
export type Searcher = (inquiry: Inquiry) => Promise<Findings>;
