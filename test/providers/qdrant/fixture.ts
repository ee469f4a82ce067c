import { randomUUID } from "node:crypto";
import { onTestFinished } from "vitest";
import { parseSection } from "../../../src/config/parse-section.js";
import { createConnection } from "../../../src/providers/qdrant/connection.js";
import { collectionName } from "../../../src/providers/qdrant/layout.js";
import { qdrantOptionsSchema } from "../../../src/providers/qdrant/options.js";
import { createQdrantVectorStore } from "../../../src/providers/qdrant/qdrant-vector-store.js";
import {
  type EntryAttributes,
  type EntryFilter,
  STILL_CURRENT,
} from "../../../src/spi/index-entry.js";
import type { EntryStamp } from "../../../src/spi/index-store.js";
import type { VectorEntry, VectorStore } from "../../../src/spi/vector-store.js";
import { outbound } from "../../support/outbound.js";

export const MODEL = { id: "test/plane", dimensions: 2, maxTokens: 256 };

/** Never aborts. */
export const signal = new AbortController().signal;

/** The unit vector at an angle to `[1, 0]`, which is what `search` asks for. */
function at(degrees: number) {
  const radians = (degrees * Math.PI) / 180;
  return Float32Array.of(Math.cos(radians), Math.sin(radians));
}

/** An entry with a chunk at each angle. */
export function entry(
  id: string,
  angles: number[],
  attributes: Partial<EntryAttributes> = {},
): VectorEntry {
  const usual = { tags: [], factType: "world", category: "", sessionId: "", metadataTokens: [] };
  const times = { saidAt: 1000, validFrom: 1000, validUntil: STILL_CURRENT };
  return {
    id,
    revision: 1,
    vectors: angles.map(at),
    attributes: { ...usual, ...times, ...attributes },
  };
}

export function search(store: VectorStore, bankId: string, limit = 10, filter: EntryFilter = {}) {
  return store.search({ bankId, model: MODEL, vector: at(0), filter, limit }, signal);
}

export async function findIds(...query: Parameters<typeof search>) {
  return (await search(...query)).map((hit) => hit.id);
}

export async function scanAll(store: VectorStore, model = MODEL) {
  const stamps: EntryStamp[] = [];
  let cursor: string | undefined;
  do {
    const page = await store.scan(model, cursor, signal);
    stamps.push(...page.stamps);
    cursor = page.cursor;
  } while (cursor !== undefined);
  return stamps;
}

export function parseOptions(settings: unknown) {
  return parseSection(qdrantOptionsSchema, settings, "vector_store_config");
}

/** A store that closes when the test ends. */
export function openStore(settings: unknown, namespace = "ledger") {
  const store = createQdrantVectorStore(parseOptions(settings), { namespace }, outbound);
  onTestFinished(() => store.close());
  return store;
}

/** A collection prefix that nothing else uses, and an operator's view of the collections under it. */
export function createSite(server: object | undefined) {
  const settings = { ...server, collection_prefix: `test-${randomUUID()}` };
  const connection = createConnection(parseOptions(settings), outbound);
  const send = <Result>(call: Parameters<typeof connection.send<Result>>[1]) =>
    connection.send(signal, call);

  async function listCollections() {
    const { collections } = await send((api, init) => api.getCollections({}, init));
    const names = collections.map(({ name }) => name);
    return names.filter((name) => name.startsWith(settings.collection_prefix));
  }

  async function dropCollections() {
    for (const collection_name of await listCollections()) {
      await send((api, init) => api.deleteCollection({ collection_name }, init));
    }
  }

  return {
    settings,
    /** The path parameter for `MODEL`'s collection. */
    target: { collection_name: collectionName(settings.collection_prefix, MODEL) },
    send,
    listCollections,
    dropCollections,
    async close() {
      await dropCollections();
      await connection.close();
    },
  };
}

/** A site that is cleared when the test ends. */
export function useSite(server: object | undefined) {
  const site = createSite(server);
  onTestFinished(() => site.close());
  return site;
}

/** The error of a call that must fail. */
export function errorOf(call: Promise<unknown>): Promise<Error> {
  return call.then(
    () => Promise.reject(new Error("The call succeeded")),
    (error) => error,
  );
}
