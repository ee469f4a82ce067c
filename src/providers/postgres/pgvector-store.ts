import { FILTER_NAMES, type StoreContext } from "../../spi/index-store.js";
import type { VectorEntry, VectorStore } from "../../spi/vector-store.js";
import { deleteEntries, replaceEntries, type SplitEntry, scanEntries } from "./entry-rows.js";
import type { PostgresStoreOptions } from "./options.js";
import { prepareTable } from "./prepare-table.js";
import { createStoreDatabase } from "./store-database.js";
import { HNSW_SETTINGS, searchVectors } from "./vector-search.js";
import { formatVector, listVectorTables, vectorTableOf } from "./vector-table.js";

function split(entry: VectorEntry): SplitEntry {
  return { ...entry, parts: entry.vectors.map(formatVector), length: entry.vectors.length };
}

/** Vector search in PostgreSQL, with the pgvector extension. */
export function createPgvectorStore(
  options: PostgresStoreOptions,
  { namespace }: StoreContext,
): VectorStore {
  const database = createStoreDatabase(options, HNSW_SETTINGS);
  const mayCreate = options.bootstrap_schema;

  return {
    capabilities: { filters: FILTER_NAMES, persistent: true },
    prepare: (model, signal) =>
      prepareTable(database, vectorTableOf(model), { namespace, mayCreate, signal }),
    async upsert(bankId, model, entries, signal) {
      const place = { table: vectorTableOf(model).name, namespace, bankId };
      const rows = entries.map(split);
      await database.transaction((query) => replaceEntries(query, place, rows), signal);
    },
    remove: (bankId, ids, signal) =>
      database.transaction(async (query) => {
        for (const table of await listVectorTables(query)) {
          await deleteEntries(query, { table, namespace, bankId }, ids);
        }
      }, signal),
    search: (query, signal) => searchVectors(database, namespace, query, signal),
    scan: (model, cursor, signal) =>
      scanEntries(database, { table: vectorTableOf(model).name, namespace }, cursor, signal),
    close: database.close,
  };
}
