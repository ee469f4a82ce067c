import type { EntryAttributes } from "../spi/index-entry.js";
import { isEmbeddingUnder } from "./filter-sql.js";
import type { Session } from "./ledger.js";
import type { Scope } from "./read-memories.js";
import { type EmbeddedRecord, embeddingOf, parseList } from "./records.js";

/** What indexes keep of a version. Reading it takes a third of the time of a whole record. */
export type IndexedRecord = EntryAttributes &
  Pick<EmbeddedRecord, "id" | "sequence" | "revision" | "terms" | "links" | "embedding">;

/** Versions by id, or the first `limit` whose `sequence` is above `after`, in that order. */
export type IndexedSelection =
  { readonly ids: readonly string[] } | { readonly after: number; readonly limit: number };

/** Loads versions, current or not. Unknown ids are passed over. */
export async function loadIndexed(
  { db, dialect }: Session,
  { bankId, model }: Scope,
  selection: IndexedSelection,
): Promise<IndexedRecord[]> {
  const inBank = db
    .selectFrom("memories")
    .select(["id", "sequence", "revision", "terms", "links", "tags", "fact_type", "category"])
    .select(["session_id", "metadata_tokens", "said_at", "valid_from", "valid_until"])
    .where("memories.bank_id", "=", bankId)
    .$if(model !== undefined, (query) =>
      query
        .leftJoin("embeddings", (join) => join.on(isEmbeddingUnder(model)))
        .select(["spans", "vectors"]),
    );
  const query =
    "ids" in selection
      ? inBank.where(dialect.isAnyOf("memories.id", selection.ids))
      : inBank.where("sequence", ">", selection.after).orderBy("sequence").limit(selection.limit);
  return (await query.execute()).map((row) => ({
    id: row.id,
    sequence: row.sequence,
    revision: row.revision,
    terms: row.terms,
    links: parseList(row.links),
    tags: parseList(row.tags),
    factType: row.fact_type,
    category: row.category,
    sessionId: row.session_id,
    metadataTokens: parseList(row.metadata_tokens),
    saidAt: row.said_at,
    validFrom: row.valid_from,
    validUntil: row.valid_until,
    embedding: embeddingOf({
      model: model ?? null,
      spans: row.spans ?? null,
      vectors: row.vectors ?? null,
    }),
  }));
}
