import { FILTER_NAMES, type StoreContext } from "../../spi/index-store.js";
import type { Outbound } from "../../spi/outbound.js";
import type { VectorStore } from "../../spi/vector-store.js";
import { createCatalog } from "./catalog.js";
import { createConnection } from "./connection.js";
import { establishIdentity } from "./identity.js";
import type { QdrantOptions } from "./options.js";
import { scanEntries } from "./scan-entries.js";
import { searchEntries } from "./search-entries.js";
import { removeEntries, upsertEntries } from "./write-entries.js";

/** Keeps vectors in Qdrant, in one collection for each model, which all banks share. */
export function createQdrantVectorStore(
  options: QdrantOptions,
  context: StoreContext,
  outbound: Outbound,
): VectorStore {
  const { namespace } = context;
  const connection = createConnection(options, outbound);
  const catalog = createCatalog(connection, options);

  return {
    capabilities: { filters: FILTER_NAMES, persistent: true },

    async prepare(model, signal) {
      const collection = await catalog.ensure(model, signal);
      return establishIdentity(collection, namespace, signal);
    },

    async upsert(bankId, model, entries, signal) {
      const collection = await catalog.open(model, signal);
      await upsertEntries(collection, { namespace, bankId }, entries, signal);
    },

    async remove(bankId, ids, signal) {
      for (const collection of await catalog.openAll(signal)) {
        await removeEntries(collection, { namespace, bankId }, ids, signal);
      }
    },

    async search(query, signal) {
      const collection = await catalog.open(query.model, signal);
      return searchEntries(collection, { namespace, bankId: query.bankId }, query, signal);
    },

    async scan(model, cursor, signal) {
      const collection = await catalog.open(model, signal);
      return scanEntries(collection, namespace, cursor, signal);
    },

    close: () => connection.close(),
  };
}
