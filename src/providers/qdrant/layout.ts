import { createHash } from "node:crypto";
import type { Schemas } from "@qdrant/js-client-rest";
import { v5 as uuidFromName } from "uuid";
import { z } from "zod";
import type { EmbeddingModel } from "../../spi/embedder.js";
import type { VectorEntry } from "../../spi/vector-store.js";

/** Arbitrary, and fixed for good: every stored point's id derives from it. */
const POINT_ID_SPACE = "6f0c1d52-8a4e-4b7d-9c35-e2a7b1f04d68";
/** Enough of a model's id for an operator to tell collections apart. */
const SLUG_LENGTH = 48;
/** Keeps apart the models whose ids differ only in what the slug drops. */
const DIGEST_LENGTH = 12;

/** Without `enable_hnsw: false`, Qdrant builds a graph for each value of each indexed field. */
const KEYWORD = { type: "keyword", enable_hnsw: false } as const;
const RANGE = { type: "integer", lookup: false, range: true, enable_hnsw: false } as const;

/** Every field that a request may filter on. */
export const PAYLOAD_INDEXES = {
  bank: { type: "keyword", is_tenant: true },
  namespace: KEYWORD,
  entry: KEYWORD,
  chunk: RANGE,
  tags: KEYWORD,
  factType: KEYWORD,
  category: KEYWORD,
  sessionId: KEYWORD,
  metadataTokens: KEYWORD,
  saidAt: RANGE,
  validFrom: RANGE,
  validUntil: RANGE,
} as const satisfies Record<string, Schemas["PayloadFieldSchema"]>;

/** A condition that strict mode allows, since its field has an index. */
export interface IndexedCondition {
  readonly key: keyof typeof PAYLOAD_INDEXES;
  readonly match?: { value: string } | { any: string[] };
  readonly range?: Schemas["Range"];
}

/** One bank of one ledger: a tenant of the collection. */
export interface Bank {
  readonly namespace: string;
  readonly bankId: string;
}

/** The part of a payload that names an entry. */
export const entrySchema = z.object({ entry: z.string() });

/** The part of a payload that `scan` reports. */
export const stampSchema = entrySchema.extend({ bankId: z.string(), revision: z.number() });

/** The part of a payload that filters read. */
export const attributesSchema = z.object({
  tags: z.array(z.string()),
  factType: z.string(),
  category: z.string(),
  sessionId: z.string(),
  metadataTokens: z.array(z.string()),
  saidAt: z.number(),
  validFrom: z.number(),
  validUntil: z.number(),
});

/** The collection for a model's vectors. */
export function collectionName(prefix: string, model: EmbeddingModel): string {
  const slug = model.id.toLowerCase().replace(/[^a-z\d]+/g, "-");
  const digest = createHash("sha256").update(model.id).digest("hex");
  return `${prefix}_${slug.slice(0, SLUG_LENGTH)}_${digest.slice(0, DIGEST_LENGTH)}`;
}

/** Whether `collectionName` could have given this name. No name fits two prefixes. */
export function isCollectionOf(prefix: string, name: string): boolean {
  return new RegExp(`^${prefix}_[a-z\\d-]*_[a-f\\d]{${DIGEST_LENGTH}}$`).test(name);
}

/** The same parts always give the same id, and different parts never run together. */
export function pointId(...parts: readonly (string | number)[]): string {
  return uuidFromName(JSON.stringify(parts), POINT_ID_SPACE);
}

function tenantKey(bank: Bank): string {
  return JSON.stringify([bank.namespace, bank.bankId]);
}

/** Selects the points of one bank. */
export function inBank(bank: Bank): IndexedCondition {
  return { key: "bank", match: { value: tenantKey(bank) } };
}

/** One point for each chunk of an entry, in order. */
export function toPoints(bank: Bank, entry: VectorEntry): Schemas["PointStruct"][] {
  const payload = {
    ...attributesSchema.parse(entry.attributes),
    bank: tenantKey(bank),
    namespace: bank.namespace,
    bankId: bank.bankId,
    entry: entry.id,
    revision: entry.revision,
  };
  return entry.vectors.map((vector, chunk) => ({
    id: pointId(bank.namespace, bank.bankId, entry.id, chunk),
    vector: Array.from(vector),
    payload: { ...payload, chunk },
  }));
}
