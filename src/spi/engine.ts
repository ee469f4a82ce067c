import type { JsonObject } from "@bufbuild/protobuf";
import type { EntryAttributes, EntryFilter } from "./index-entry.js";
import type { IndexCapabilities, IndexStore } from "./index-store.js";

/** The engine's name in the outbox, in `degraded` and for operators. */
export const ENGINE_INDEX = "engine";

/** Unlike other indexes, an engine may pass over validity, which the host checks. */
export interface EngineCapabilities extends IndexCapabilities {
  /** Without it, `remove` rejects. */
  readonly forget: boolean;
  /** Without it, `reflect` rejects. */
  readonly reflect: boolean;
  /** Its reflections heed dispositions. */
  readonly dispositions: boolean;
  /** In UTF-8. Infinite where it has no limit of its own, as is the next. */
  readonly maxRetainBytes: number;
  readonly maxRecallResults: number;
}

/** One version of a memory, after the barriers. */
export interface EngineMemory {
  readonly id: string;
  readonly text: string;
  readonly attributes: EntryAttributes;
  readonly metadata: JsonObject;
  readonly contentType: string;
  readonly source: string;
}

/** A memory, or something made from memories. The ledger decides whether it becomes a hit. */
export interface EngineHit {
  /** The versions that it comes from, the main one first. At least one. */
  readonly ids: readonly string[];
  /** The engine's own wording. Empty: the main version's text. */
  readonly text: string;
  /** From 0 to 1. */
  readonly score: number;
}

interface BankQuery {
  readonly bankId: string;
  readonly query: string;
  readonly filter: EntryFilter;
}

export interface EngineQuery extends BankQuery {
  /** Lowered to `maxRecallResults`. */
  readonly limit: number;
}

export interface EngineQuestion extends BankQuery {
  readonly maxTokens: number;
  /** Each from 1 to 5. */
  readonly dispositions: Readonly<Record<"skepticism" | "literalism" | "empathy", number>>;
}

export interface EngineAnswer {
  /** Empty when the bank holds no answer. It cites `sources` by position, as in `[1]`. */
  readonly answer: string;
  readonly sources: readonly EngineHit[];
  readonly truncated: boolean;
}

/** A whole memory engine, which chunks, embeds and ranks for itself. It cannot be scanned. */
export interface Engine extends IndexStore {
  /** As last declared. Until the engine has been reached, it is taken to be able to do anything. */
  readonly capabilities: EngineCapabilities;

  /** As `SingleIndexStore.prepare`. */
  prepare(signal: AbortSignal): Promise<string>;

  /** Stores memories. One with an id that the bank has replaces it, and all that was made from it. */
  retain(bankId: string, memories: readonly EngineMemory[], signal: AbortSignal): Promise<void>;

  /** Best first. An unknown bank gives nothing. */
  recall(query: EngineQuery, signal: AbortSignal): Promise<EngineHit[]>;

  reflect(question: EngineQuestion, signal: AbortSignal): Promise<EngineAnswer>;
}
