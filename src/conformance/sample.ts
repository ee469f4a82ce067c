import { type EntryAttributes, type IndexEntry, STILL_CURRENT } from "../spi/index-entry.js";

/** An entry for any kind of store, which gives it content that its standard query finds. */
export interface Sample extends IndexEntry {
  /** Asks for content that matches the standard query less well than the others' does. */
  readonly isWeak?: boolean;
}

const PLAIN_ATTRIBUTES: EntryAttributes = {
  tags: [],
  factType: "world",
  category: "general",
  sessionId: "",
  metadataTokens: [],
  saidAt: Date.UTC(2024, 0, 1),
  validFrom: Date.UTC(2024, 0, 1),
  validUntil: STILL_CURRENT,
};

/** A current entry, with plain values for the attributes that are not given. */
export function sample(id: string, attributes: Partial<EntryAttributes> = {}): Sample {
  return { id, revision: 1, attributes: { ...PLAIN_ATTRIBUTES, ...attributes } };
}

/** Entries named `PREFIX-0`, `PREFIX-1` and so on, each said later than the one before. */
export function samples(prefix: string, count: number): Sample[] {
  return Array.from({ length: count }, (_, index) =>
    sample(`${prefix}-${index}`, { saidAt: PLAIN_ATTRIBUTES.saidAt + index }),
  );
}

export function idsOf(entries: readonly { readonly id: string }[]): string[] {
  return entries.map((entry) => entry.id);
}
