import type { Schemas } from "@qdrant/js-client-rest";
import type { EmbeddingModel } from "../../spi/embedder.js";
import { type Collection, toCollection } from "./collection.js";
import type { Connection } from "./connection.js";
import { StatusError } from "./failure.js";
import { collectionName, isCollectionOf, PAYLOAD_INDEXES } from "./layout.js";
import type { QdrantOptions } from "./options.js";

/** Every search is within one bank, so each bank gets a graph of the usual degree, and the whole none. */
const PER_TENANT_HNSW = { m: 0, payload_m: 16 };
const DISTANCE = "Cosine";
const NOT_FOUND = 404;
const CONFLICT = 409;

/** The collections under one prefix. Only `ensure` creates one, so no write can hide a drop. */
export interface Catalog {
  /** Reads a model's collection afresh, and makes whatever part of it is missing. */
  ensure(model: EmbeddingModel, signal: AbortSignal): Promise<Collection>;
  /** A model's collection as it was last read. */
  open(model: EmbeddingModel, signal: AbortSignal): Promise<Collection>;
  /** The collections of all models, whoever made them, read afresh. */
  openAll(signal: AbortSignal): Promise<Collection[]>;
}

function hasStatus(error: unknown, status: number): boolean {
  return error instanceof StatusError && error.status === status;
}

function checkVectors(name: string, config: Collection["vectors"], model: EmbeddingModel): void {
  if (config?.size === model.dimensions && config.distance === DISTANCE) {
    return;
  }
  const found =
    typeof config?.size === "number"
      ? `${config.size} dimensions and ${config.distance} distance`
      : "no default vector";
  throw new Error(
    `The Qdrant collection ${name} has ${found}, but ${model.id} needs ${model.dimensions} ` +
      `dimensions and ${DISTANCE} distance. Drop the collection, or change collection_prefix.`,
  );
}

async function addMissingIndexes(
  collection: Collection,
  present: Schemas["CollectionInfo"]["payload_schema"],
  signal: AbortSignal,
): Promise<void> {
  const missing = Object.entries(PAYLOAD_INDEXES).filter(([field]) => !(field in present));
  for (const [field_name, field_schema] of missing) {
    await collection.connection.send(signal, (api, init) =>
      api.createFieldIndex({ ...collection.writing, field_name, field_schema }, init),
    );
  }
}

/** Creates the catalog, and contacts nothing. */
export function createCatalog(connection: Connection, options: QdrantOptions): Catalog {
  const prefix = options.collection_prefix;
  const lastRead = new Map<string, Collection>();

  async function read(
    name: string,
    signal: AbortSignal,
    model?: EmbeddingModel,
  ): Promise<Collection> {
    const info = await connection.send(signal, (api, init) =>
      api.getCollection({ collection_name: name }, init),
    );
    const collection = toCollection(connection, name, info.config);
    if (model !== undefined) {
      checkVectors(name, collection.vectors, model);
    }
    await addMissingIndexes(collection, info.payload_schema, signal);
    lastRead.set(name, collection);
    return collection;
  }

  async function create(name: string, model: EmbeddingModel, signal: AbortSignal): Promise<void> {
    const settings: Schemas["CreateCollection"] = {
      vectors: { size: model.dimensions, distance: DISTANCE },
      hnsw_config: PER_TENANT_HNSW,
      shard_number: options.shard_number,
      replication_factor: options.replication_factor,
      write_consistency_factor: options.write_consistency_factor,
    };
    try {
      await connection.send(signal, (api, init) =>
        api.createCollection({ collection_name: name, ...settings }, init),
      );
    } catch (error) {
      const lostRace = hasStatus(error, CONFLICT);
      if (!lostRace) {
        throw error;
      }
    }
  }

  return {
    async ensure(model, signal) {
      const name = collectionName(prefix, model);
      try {
        return await read(name, signal, model);
      } catch (error) {
        if (!hasStatus(error, NOT_FOUND)) {
          throw error;
        }
      }
      await create(name, model, signal);
      return read(name, signal, model);
    },

    async open(model, signal) {
      const name = collectionName(prefix, model);
      const collection = lastRead.get(name) ?? (await read(name, signal, model));
      checkVectors(name, collection.vectors, model);
      return collection;
    },

    async openAll(signal) {
      const { collections } = await connection.send(signal, (api, init) =>
        api.getCollections({}, init),
      );
      const ours = collections.filter(({ name }) => isCollectionOf(prefix, name));
      return Promise.all(ours.map(({ name }) => read(name, signal)));
    },
  };
}
