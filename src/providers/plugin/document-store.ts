import { create } from "@bufbuild/protobuf";
import {
  type DocumentEntry,
  DocumentEntrySchema,
  DocumentStoreService,
  RemoveDocumentsRequestSchema,
  UpsertDocumentsRequestSchema,
} from "../../../gen/astrocyte/plugin/v1/document_store_pb.js";
import type { StoreContext } from "../../spi/index-store.js";
import type { KeywordEntry, KeywordStore } from "../../spi/keyword-store.js";
import { messageSize, textSize } from "./batches.js";
import type { Plugin } from "./plugin.js";
import { scanPage } from "./scan.js";
import { createStoreLink, toMatches } from "./store-link.js";
import { toWireAttributes } from "./wire.js";

function toWireEntry({ id, revision, attributes, terms }: KeywordEntry): DocumentEntry {
  return create(DocumentEntrySchema, {
    id,
    revision,
    attributes: toWireAttributes(attributes),
    terms: [...terms],
  });
}

export function createPluginDocumentStore(
  plugin: Plugin,
  { namespace }: StoreContext,
): KeywordStore {
  const client = plugin.client(DocumentStoreService);
  const link = createStoreLink(plugin, "documentStore");
  return {
    capabilities: link.capabilities,
    prepare: (signal) =>
      link.prepare(signal, () => client.prepareDocuments({ namespace }, { signal })),
    scan: (from, signal) =>
      scanPage(plugin, from, (cursor) => client.scanDocuments({ namespace, cursor }, { signal })),
    async upsert(bankId, entries, signal) {
      const scope = { namespace, bankId };
      await link.write(
        {
          items: entries.map(toWireEntry),
          sizeOf: (entry) => messageSize(DocumentEntrySchema, entry),
          fixedBytes: messageSize(UpsertDocumentsRequestSchema, scope),
          send: (batch) => client.upsertDocuments({ ...scope, entries: batch }, { signal }),
        },
        signal,
      );
    },
    async remove(bankId, ids, signal) {
      const scope = { namespace, bankId };
      await link.write(
        {
          items: ids,
          sizeOf: textSize,
          fixedBytes: messageSize(RemoveDocumentsRequestSchema, scope),
          send: (batch) => client.removeDocuments({ ...scope, ids: batch }, { signal }),
        },
        signal,
      );
    },
    async search(query, signal) {
      const { bankId, terms, limit } = query;
      const filter = await link.toFilter(query.filter, signal);
      const request = { namespace, bankId, terms: [...terms], filter, limit };
      const { matches } = await client.searchDocuments(request, { signal });
      return toMatches(plugin, matches, limit, (score) => score > 0);
    },
    async close() {},
  };
}
