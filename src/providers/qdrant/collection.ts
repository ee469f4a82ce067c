import type { Schemas } from "@qdrant/js-client-rest";
import type { Connection } from "./connection.js";

/** Bounds the work and the size of one request where strict mode sets no lower limit. */
const OWN_LIMITS: Limits = {
  pageSize: 2000,
  batchSize: 256,
  conditions: 100,
  conditionSize: 2000,
};

/** A quorum of two replicas is both, so reads would fail whenever either was down. */
const MIN_REPLICAS_FOR_QUORUM = 3;

/** The most that one request may hold. */
export interface Limits {
  /** Points asked for. */
  readonly pageSize: number;
  /** Points written. */
  readonly batchSize: number;
  /** Conditions in a filter. */
  readonly conditions: number;
  /** Values in a condition. */
  readonly conditionSize: number;
}

/** A collection that exists, and how to address it. */
export interface Collection {
  readonly connection: Connection;
  readonly name: string;
  readonly vectors: Schemas["CollectionParams"]["vectors"];
  readonly limits: Limits;
  /** The parameters of a read that must see every finished write. */
  readonly reading: { collection_name: string; consistency?: "quorum" };
  /** The parameters of every write. */
  readonly writing: { collection_name: string; wait: true; ordering?: "medium" };
}

function readLimits(strictMode: Schemas["CollectionConfig"]["strict_mode_config"]): Limits {
  const strict: Schemas["StrictModeConfigOutput"] = strictMode?.enabled ? strictMode : {};
  const lower = (own: number, theirs?: number | null): number =>
    Math.max(1, Math.min(own, theirs ?? own));
  return {
    pageSize: lower(OWN_LIMITS.pageSize, strict.max_query_limit),
    batchSize: lower(OWN_LIMITS.batchSize, strict.upsert_max_batchsize),
    conditions: lower(OWN_LIMITS.conditions, strict.filter_max_conditions),
    conditionSize: lower(OWN_LIMITS.conditionSize, strict.condition_max_size),
  };
}

/**
 * Follows the collection as it is, which an operator may have changed since it was made. No request
 * names a `timeout`, so none can exceed strict mode's `max_timeout`.
 */
export function toCollection(
  connection: Connection,
  name: string,
  config: Schemas["CollectionConfig"],
): Collection {
  const replicas = config.params.replication_factor ?? 1;
  return {
    connection,
    name,
    vectors: config.params.vectors,
    limits: readLimits(config.strict_mode_config),
    reading: {
      collection_name: name,
      consistency: replicas >= MIN_REPLICAS_FOR_QUORUM ? "quorum" : undefined,
    },
    // `strong` would stop all writes while one fixed peer is down.
    writing: { collection_name: name, wait: true, ordering: replicas > 1 ? "medium" : undefined },
  };
}

/** Applies operations in order, in one request, and returns once reads can see them all. */
export async function applyOperations(
  collection: Collection,
  operations: Schemas["UpdateOperation"][],
  signal: AbortSignal,
): Promise<void> {
  const results = await collection.connection.send(signal, (api, init) =>
    api.batchUpdate({ ...collection.writing, operations }, init),
  );
  // A write that the server gave up waiting for still gets a 200.
  if (results.some((result) => result.status !== "completed")) {
    throw new Error(`Qdrant has not finished a write to ${collection.name}`);
  }
}
