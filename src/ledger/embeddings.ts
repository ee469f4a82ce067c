import { sql } from "kysely";
import type { Session } from "./ledger.js";
import { prepareInsert } from "./prepare-query.js";
import type { Embedding } from "./records.js";
import { packSigns } from "./signs.js";

const insertIfAbsent = prepareInsert("embeddings", sql`on conflict do nothing`);

/** Stores a version's embedding. The version must exist, and its bank must be locked. */
export async function insertEmbedding(
  session: Session,
  bankId: string,
  versionId: string,
  embedding: Embedding,
): Promise<void> {
  const bytes = embedding.vectors.map(
    (vector) => new Uint8Array(vector.buffer, vector.byteOffset, vector.byteLength),
  );
  await insertIfAbsent(session, {
    bank_id: bankId,
    version_id: versionId,
    model: embedding.model,
    spans: JSON.stringify(embedding.spans.map(({ start, end }) => ({ start, end }))),
    vectors: Buffer.concat(bytes),
    signs: embedding.signs === undefined ? null : packSigns(embedding.signs),
  });
}

/** Sets a version's category. Returns whether that changed it. */
export async function updateCategory(
  { db }: Session,
  bankId: string,
  versionId: string,
  category: string,
): Promise<boolean> {
  const result = await db
    .updateTable("memories")
    .set((eb) => ({ category, revision: eb("revision", "+", 1) }))
    .where("bank_id", "=", bankId)
    .where("id", "=", versionId)
    .where("category", "<>", category)
    .executeTakeFirstOrThrow();
  return result.numUpdatedRows > 0n;
}
