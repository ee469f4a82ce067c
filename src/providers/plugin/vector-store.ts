import { create } from "@bufbuild/protobuf";
import {
  RemoveVectorsRequestSchema,
  UpsertVectorsRequestSchema,
  VectorEntrySchema,
  VectorStoreService,
  type VectorEntry as WireEntry,
} from "../../../gen/astrocyte/plugin/v1/vector_store_pb.js";
import type { StoreContext } from "../../spi/index-store.js";
import type { VectorEntry, VectorStore } from "../../spi/vector-store.js";
import { messageSize, textSize } from "./batches.js";
import type { Plugin } from "./plugin.js";
import { scanPage } from "./scan.js";
import { createStoreLink, toMatches } from "./store-link.js";
import { toWireAttributes, toWireVector } from "./wire.js";

/** A cosine, with room for the error of quantized vectors. */
const MAX_SCORE = 1.05;

function toWireEntry({ id, revision, attributes, vectors }: VectorEntry): WireEntry {
  return create(VectorEntrySchema, {
    id,
    revision,
    attributes: toWireAttributes(attributes),
    vectors: vectors.map(toWireVector),
  });
}

export function createPluginVectorStore(plugin: Plugin, { namespace }: StoreContext): VectorStore {
  const client = plugin.client(VectorStoreService);
  const link = createStoreLink(plugin, "vectorStore");
  return {
    capabilities: link.capabilities,
    prepare: (model, signal) =>
      link.prepare(signal, () => client.prepareVectors({ namespace, model }, { signal })),
    scan: (model, from, signal) =>
      scanPage(plugin, from, (cursor) =>
        client.scanVectors({ namespace, model, cursor }, { signal }),
      ),
    async upsert(bankId, model, entries, signal) {
      const scope = { namespace, bankId, model };
      await link.write(
        {
          items: entries.map(toWireEntry),
          sizeOf: (entry) => messageSize(VectorEntrySchema, entry),
          fixedBytes: messageSize(UpsertVectorsRequestSchema, scope),
          send: (batch) => client.upsertVectors({ ...scope, entries: batch }, { signal }),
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
          fixedBytes: messageSize(RemoveVectorsRequestSchema, scope),
          send: (batch) => client.removeVectors({ ...scope, ids: batch }, { signal }),
        },
        signal,
      );
    },
    async search(query, signal) {
      const { bankId, model, limit } = query;
      const filter = await link.toFilter(query.filter, signal);
      const vector = toWireVector(query.vector);
      const request = { namespace, bankId, model, vector, filter, limit };
      const { matches } = await client.searchVectors(request, { signal });
      return toMatches(plugin, matches, limit, (score) => Math.abs(score) <= MAX_SCORE);
    },
    async close() {},
  };
}
