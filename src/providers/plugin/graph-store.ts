import { create } from "@bufbuild/protobuf";
import {
  GraphEntrySchema,
  GraphStoreService,
  RemoveGraphRequestSchema,
  UpsertGraphRequestSchema,
  type GraphEntry as WireEntry,
} from "../../../gen/astrocyte/plugin/v1/graph_store_pb.js";
import type { ExpandQuery, GraphEntry, GraphStore, Neighbourhood } from "../../spi/graph-store.js";
import type { StoreContext } from "../../spi/index-store.js";
import { messageSize, textSize } from "./batches.js";
import { checkReply } from "./failure.js";
import { areDistinct, isId } from "./identifiers.js";
import type { Plugin } from "./plugin.js";
import { scanPage } from "./scan.js";
import { createStoreLink } from "./store-link.js";
import { toWireAttributes } from "./wire.js";

/** Far more than the host writes for one memory. Each one costs a step of the walk. */
const MAX_LINKS = 10_000;

function toWireEntry({ id, revision, attributes, links }: GraphEntry): WireEntry {
  return create(GraphEntrySchema, {
    id,
    revision,
    attributes: toWireAttributes(attributes),
    links: [...links],
  });
}

function checkNeighbourhood(plugin: Plugin, found: Neighbourhood, fanOut: number): void {
  const ids = found.entries.map(({ id }) => id);
  checkReply(plugin, ids.length <= fanOut, `${ids.length} entries for a fan-out of ${fanOut}`);
  checkReply(plugin, found.degree >= Math.max(1, ids.length), "a degree that is too low");
  checkReply(plugin, ids.every(isId), "an entry with a malformed id");
  checkReply(plugin, areDistinct(ids), "the same entry twice");
  for (const { links } of found.entries) {
    checkReply(plugin, links.length <= MAX_LINKS, "an entry with too many links");
    const areInRange = links.every(({ weight }) => weight > 0 && weight <= 1);
    checkReply(plugin, areInRange, "a link whose weight is out of range");
  }
}

function toNeighbourhoods(
  plugin: Plugin,
  found: readonly Neighbourhood[],
  query: ExpandQuery,
): Neighbourhood[] {
  const unanswered = new Set(query.entities);
  for (const each of found) {
    checkReply(plugin, unanswered.delete(each.entity), "an entity twice, or one not asked for");
    checkNeighbourhood(plugin, each, query.fanOut);
  }
  return found.map(({ entity, degree, entries }) => ({
    entity,
    degree,
    entries: entries.map(({ id, links }) => ({
      id,
      links: links.map(({ entity, relation, weight }) => ({ entity, relation, weight })),
    })),
  }));
}

export function createPluginGraphStore(plugin: Plugin, { namespace }: StoreContext): GraphStore {
  const client = plugin.client(GraphStoreService);
  const link = createStoreLink(plugin, "graphStore");
  return {
    capabilities: link.capabilities,
    prepare: (signal) => link.prepare(signal, () => client.prepareGraph({ namespace }, { signal })),
    scan: (from, signal) =>
      scanPage(plugin, from, (cursor) => client.scanGraph({ namespace, cursor }, { signal })),
    async upsert(bankId, entries, signal) {
      const scope = { namespace, bankId };
      await link.write(
        {
          items: entries.map(toWireEntry),
          sizeOf: (entry) => messageSize(GraphEntrySchema, entry),
          fixedBytes: messageSize(UpsertGraphRequestSchema, scope),
          send: (batch) => client.upsertGraph({ ...scope, entries: batch }, { signal }),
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
          fixedBytes: messageSize(RemoveGraphRequestSchema, scope),
          send: (batch) => client.removeGraph({ ...scope, ids: batch }, { signal }),
        },
        signal,
      );
    },
    async expand(query, signal) {
      const { bankId, fanOut, scanLimit } = query;
      const filter = await link.toFilter(query.filter, signal);
      const entities = [...new Set(query.entities)];
      const request = { namespace, bankId, entities, filter, fanOut, scanLimit };
      const { neighbourhoods } = await client.expandGraph(request, { signal });
      return toNeighbourhoods(plugin, neighbourhoods, query);
    },
    async close() {},
  };
}
