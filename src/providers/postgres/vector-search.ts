import type { Database } from "../../postgres/database.js";
import type { ScoredId } from "../../spi/index-entry.js";
import type { VectorQuery } from "../../spi/vector-store.js";
import { filterValues, PASSES_FILTER } from "./filter-condition.js";
import { createLexicon } from "./lexemes.js";
import { formatVector, graphTypeOf, vectorTableOf } from "./vector-table.js";

/** Up to this many chunks, comparing them all costs about as much as a filtered walk of the graph. */
const EXACT_CHUNKS = 5000;

/** Several of the nearest chunks may be one entry's. */
const CHUNKS_PER_ENTRY = 3;

export const HNSW_SETTINGS = {
  // Otherwise the filter is applied to one batch of neighbours, and may leave none.
  "hnsw.iterative_scan": "relaxed_order",
  // The default of 40 is fewer than a recall asks for.
  "hnsw.ef_search": 200,
};

/** The best entries among some chunks. For unit vectors, `<#>` is the cosine negated. */
function rank(chunks: string): string {
  return `select id, least(1, greatest(-1, max(-(content <#> $5::vector)))) as score
    from (${chunks}) as chunks group by id order by score desc, id desc limit $6::integer`;
}

/** Searches exactly where few chunks pass the filter, and by HNSW where many do. */
export async function searchVectors(
  database: Database,
  namespace: string,
  { bankId, model, vector, filter, limit }: VectorQuery,
  signal: AbortSignal,
): Promise<ScoredId[]> {
  const table = vectorTableOf(model).name;
  const graphType = graphTypeOf(model);
  const conditions = filterValues(createLexicon(namespace, bankId), filter);
  const values = [...conditions, formatVector(vector), limit];

  async function areManyChunks(): Promise<boolean> {
    const text = `select from ${table} where ${PASSES_FILTER} offset ${EXACT_CHUNKS} limit 1`;
    const { rowCount } = await database.read(text, conditions, signal);
    return rowCount !== 0;
  }

  if (graphType !== undefined && (await areManyChunks())) {
    // `is true` hides the filter from the GIN index, which leaves the planner only the graph.
    const nearest = `select id, content from ${table} where (${PASSES_FILTER}) is true
      order by content::${graphType} <#> $5::vector::${graphType}
      limit $6::integer * ${CHUNKS_PER_ENTRY}`;
    const { rows } = await database.read<ScoredId>(rank(nearest), values, signal);
    // It falls short when the walk ends among other banks' chunks, or one long entry's.
    if (rows.length === limit) {
      return rows;
    }
  }
  const all = `select id, content from ${table} where ${PASSES_FILTER}`;
  const { rows } = await database.read<ScoredId>(rank(all), values, signal);
  return rows;
}
