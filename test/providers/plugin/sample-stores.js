// The three stores, in memory. A restart loses their contents, and so changes their identity.
import { randomUUID } from "node:crypto";
import { DocumentStoreService } from "../../../dist/gen/astrocyte/plugin/v1/document_store_pb.js";
import { GraphStoreService } from "../../../dist/gen/astrocyte/plugin/v1/graph_store_pb.js";
import { VectorStoreService } from "../../../dist/gen/astrocyte/plugin/v1/vector_store_pb.js";
import { fromWireAttributes, fromWireFilter } from "../../../dist/src/providers/plugin/wire.js";
import { matchesFilter } from "../../../dist/src/spi/index-entry.js";

const PAGE_SIZE = 20;

function createTable() {
  const rows = new Map();
  const run = randomUUID();
  const select = ({ namespace, model, bankId }) =>
    [...rows.values()].filter(
      (row) =>
        row.namespace === namespace &&
        (model === undefined || row.modelId === model.id) &&
        (bankId === undefined || row.bankId === bankId),
    );
  return {
    select,
    prepare: ({ namespace, model }) => ({ identity: `${run}/${namespace}/${model?.id ?? ""}` }),
    upsert({ namespace, model, bankId, entries }) {
      for (const entry of entries) {
        const key = JSON.stringify([namespace, model?.id, bankId, entry.id]);
        rows.set(key, { ...entry, key, namespace, bankId, modelId: model?.id });
      }
      return {};
    },
    remove(request) {
      for (const row of select(request).filter(({ id }) => request.ids.includes(id))) {
        rows.delete(row.key);
      }
      return {};
    },
    scan(request) {
      const page = select(request)
        .filter(({ key }) => key > request.cursor)
        .sort((left, right) => (left.key < right.key ? -1 : 1))
        .slice(0, PAGE_SIZE);
      const stamps = page.map(({ bankId, id, revision }) => ({ bankId, id, revision }));
      return { stamps, nextCursor: page[PAGE_SIZE - 1]?.key };
    },
  };
}

function passing(rows, wireFilter) {
  const filter = fromWireFilter(wireFilter);
  return rows.filter((row) => matchesFilter(fromWireAttributes(row.attributes), filter));
}

function best(matches, limit) {
  return { matches: matches.sort((left, right) => right.score - left.score).slice(0, limit) };
}

function dot(left, right) {
  return left.values.reduce((sum, value, index) => sum + value * right.values[index], 0);
}

function addVectorStore(router) {
  const table = createTable();
  router.service(VectorStoreService, {
    prepareVectors: table.prepare,
    upsertVectors: table.upsert,
    removeVectors: table.remove,
    scanVectors: table.scan,
    searchVectors(request) {
      const matches = passing(table.select(request), request.filter).map(({ id, vectors }) => ({
        id,
        score: Math.max(...vectors.map((vector) => dot(vector, request.vector))),
      }));
      return best(matches, request.limit);
    },
  });
}

function addDocumentStore(router) {
  const table = createTable();
  router.service(DocumentStoreService, {
    prepareDocuments: table.prepare,
    upsertDocuments: table.upsert,
    removeDocuments: table.remove,
    scanDocuments: table.scan,
    searchDocuments(request) {
      const matches = passing(table.select(request), request.filter).map(({ id, terms }) => {
        const found = request.terms.filter(({ term }) => terms.includes(term));
        return { id, score: found.reduce((sum, { weight }) => sum + weight, 0) };
      });
      const scored = matches.filter(({ score }) => score > 0);
      return best(scored, request.limit);
    },
  });
}

function addGraphStore(router) {
  const table = createTable();
  router.service(GraphStoreService, {
    prepareGraph: table.prepare,
    upsertGraph: table.upsert,
    removeGraph: table.remove,
    scanGraph: table.scan,
    expandGraph(request) {
      const rows = table.select(request);
      const neighbourhoods = request.entities.map((entity) => {
        const linked = rows.filter(({ links }) => links.some((link) => link.entity === entity));
        const entries = passing(linked.slice(0, request.scanLimit), request.filter)
          .sort((left, right) => Number(right.attributes.saidAtMs - left.attributes.saidAtMs))
          .slice(0, request.fanOut)
          .map(({ id, links }) => ({ id, links }));
        return { entity, degree: linked.length, entries };
      });
      return { neighbourhoods: neighbourhoods.filter(({ degree }) => degree > 0) };
    },
  });
}

export function addStores(router) {
  addVectorStore(router);
  addDocumentStore(router);
  addGraphStore(router);
}
