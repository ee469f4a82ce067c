import { FILTER_NAMES, type StoreContext } from "../../spi/index-store.js";
import type { KeywordEntry, KeywordStore } from "../../spi/keyword-store.js";
import { deleteEntries, replaceEntries, type SplitEntry, scanEntries } from "./entry-rows.js";
import { KEYWORD_TABLE, searchKeywords } from "./keyword-search.js";
import { createLexicon, type Lexicon } from "./lexemes.js";
import type { PostgresStoreOptions } from "./options.js";
import { type EntryTable, prepareTable } from "./prepare-table.js";
import { createStoreDatabase } from "./store-database.js";

/** A `tsvector` holds 1 MiB. Far smaller parts also spare a search from unpacking a whole book. */
const TERMS_PER_PART = 2000;

/** The highest position in a `tsvector`. BM25 has long since stopped counting there. */
const MAX_COUNT = 16_383;

const TABLE: EntryTable = {
  name: KEYWORD_TABLE,
  contentType: "tsvector",
  // With fast updates, the search for each term would read the whole list of pending rows.
  indexes: ["gin (content, labels) with (fastupdate = off)"],
};

/** Each distinct term goes into one part, with its count in place of a position. */
function split(lexicon: Lexicon, entry: KeywordEntry): SplitEntry {
  const counts = new Map<string, number>();
  for (const term of entry.terms) {
    counts.set(term, Math.min((counts.get(term) ?? 0) + 1, MAX_COUNT));
  }
  const lexemes = Array.from(counts, ([term, count]) => `${lexicon("term", term)}:${count}`);
  const parts: string[] = [];
  do {
    parts.push(lexemes.splice(0, TERMS_PER_PART).join(" "));
  } while (lexemes.length > 0);
  return { ...entry, parts, length: entry.terms.length };
}

/** Keyword search on PostgreSQL's full-text index. */
export function createPostgresKeywordStore(
  options: PostgresStoreOptions,
  { namespace }: StoreContext,
): KeywordStore {
  const database = createStoreDatabase(options);
  const scope = { table: TABLE.name, namespace };

  return {
    capabilities: { filters: FILTER_NAMES, persistent: true },
    prepare: (signal) =>
      prepareTable(database, TABLE, { namespace, mayCreate: options.bootstrap_schema, signal }),
    async upsert(bankId, entries, signal) {
      const lexicon = createLexicon(namespace, bankId);
      const rows = entries.map((entry) => split(lexicon, entry));
      await database.transaction(
        (query) => replaceEntries(query, { ...scope, bankId }, rows),
        signal,
      );
    },
    remove: (bankId, ids, signal) =>
      database.transaction((query) => deleteEntries(query, { ...scope, bankId }, ids), signal),
    search: (query, signal) => searchKeywords(database, namespace, query, signal),
    scan: (cursor, signal) => scanEntries(database, scope, cursor, signal),
    close: database.close,
  };
}
