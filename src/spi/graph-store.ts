import type { EntryFilter, IndexEntry } from "./index-entry.js";
import type { SingleIndexStore } from "./index-store.js";

/** An edge from a memory to an entity. An entry has at most one to each entity. */
export interface EntityLink {
  /** The entity's folded name, such as `dock 7`: an opaque string, matched exactly within a bank. */
  readonly entity: string;
  /** How the memory stands to it, such as `mentions`. Any text. */
  readonly relation: string;
  /** Above 0, and at most 1. */
  readonly weight: number;
}

export interface GraphEntry extends IndexEntry {
  /** May be empty. */
  readonly links: readonly EntityLink[];
}

export interface ExpandQuery {
  readonly bankId: string;
  readonly entities: readonly string[];
  readonly filter: EntryFilter;
  /** The most entries to return for each entity. */
  readonly fanOut: number;
  /** The most links to examine for each entity, which bounds the work at a hub. At least `fanOut`. */
  readonly scanLimit: number;
}

/** The memories around one entity. */
export interface Neighbourhood {
  readonly entity: string;
  /** How many entries link to it, whatever the filter. Counting may stop at `scanLimit + 1`. */
  readonly degree: number;
  /** Of the entries examined, those that pass the filter, latest said first, each with all its links. */
  readonly entries: readonly Pick<GraphEntry, "id" | "links">[];
}

/** Memories, the entities that they name, and the weighted links between them. */
export interface GraphStore extends SingleIndexStore {
  /**
   * Adds entries, replacing any with the same id together with its links. An entity exists while an
   * entry links to it, and no longer. The next `expand` sees the change.
   */
  upsert(bankId: string, entries: readonly GraphEntry[], signal: AbortSignal): Promise<void>;

  /** Takes one bounded step from each entity, in no set order. Unknown entities are left out. */
  expand(query: ExpandQuery, signal: AbortSignal): Promise<Neighbourhood[]>;
}
