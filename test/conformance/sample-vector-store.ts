import { randomUUID } from "node:crypto";
import { once } from "node:events";
import type { ConnectRouter } from "@connectrpc/connect";
import {
  type VectorEntry,
  VectorStoreService,
} from "../../gen/astrocyte/plugin/v1/vector_store_pb.js";
import { fromWireAttributes, fromWireFilter } from "../../src/providers/plugin/wire.js";
import { matchesFilter } from "../../src/spi/index-entry.js";

interface Row {
  namespace: string;
  bankId: string;
  modelId: string | undefined;
  entry: VectorEntry;
}

export type VectorRows = Map<string, Row>;

const PAGE_SIZE = 1000;

function bestCosine({ vectors }: VectorEntry, query: number[]) {
  const cosines = vectors.map(({ values }) =>
    values.reduce((sum, value, index) => sum + value * (query[index] ?? 0), 0),
  );
  return Math.max(-1, Math.min(1, Math.max(...cosines)));
}

/** An exact vector store in `rows`, which is sound unless it `has` a fault. */
export function addVectorStore(
  router: ConnectRouter,
  has: (fault: string) => boolean,
  rows: VectorRows,
) {
  const identity = randomUUID();
  const within = (namespace: string, modelId: string | undefined) =>
    [...rows].filter(([, row]) => row.namespace === namespace && row.modelId === modelId);

  router.service(VectorStoreService, {
    async prepareVectors(_, { signal }) {
      if (has("hangs")) {
        await once(signal, "abort");
      }
      return { identity };
    },
    upsertVectors({ namespace, bankId, model, entries }) {
      for (const entry of entries) {
        const key = JSON.stringify([namespace, bankId, model?.id, entry.id]);
        rows.set(key, { namespace, bankId, modelId: model?.id, entry });
      }
      return {};
    },
    removeVectors({ namespace, bankId, ids }) {
      for (const [key, row] of rows) {
        if (row.namespace === namespace && row.bankId === bankId && ids.includes(row.entry.id)) {
          rows.delete(key);
        }
      }
      return {};
    },
    scanVectors({ namespace, model, cursor }) {
      const rest = within(namespace, model?.id).filter(([key]) => key > cursor);
      const page = rest.sort(([left], [right]) => (left < right ? -1 : 1)).slice(0, PAGE_SIZE);
      return {
        stamps: page.map(([, { bankId, entry }]) => ({
          bankId,
          id: entry.id,
          revision: entry.revision,
        })),
        nextCursor: rest.length > PAGE_SIZE ? page.at(-1)?.[0] : "",
      };
    },
    searchVectors({ namespace, bankId, model, vector, filter, limit }) {
      const conditions = { ...fromWireFilter(filter), ...(has("ignores tags") && { tags: [] }) };
      const matches = within(namespace, model?.id)
        .map(([, row]) => row)
        .filter((row) => row.bankId === bankId || has("leaks across banks"))
        .filter(({ entry }) => matchesFilter(fromWireAttributes(entry.attributes), conditions))
        .map(({ entry }) => ({ id: entry.id, score: bestCosine(entry, vector?.values ?? []) }));
      return { matches: matches.sort((left, right) => right.score - left.score).slice(0, limit) };
    },
  });
}
