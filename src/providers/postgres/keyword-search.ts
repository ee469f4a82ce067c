import type { Database } from "../../postgres/database.js";
import type { ScoredId } from "../../spi/index-entry.js";
import type { KeywordQuery } from "../../spi/keyword-store.js";
import { termSaturation } from "../../text/bm25.js";
import { filterValues, PASSES_FILTER } from "./filter-condition.js";
import { createLexicon } from "./lexemes.js";

export const KEYWORD_TABLE = "astrocyte_keywords";

/** A term in more rows than this is common: it adds to every score, but proposes only this many. */
const ROWS_PER_TERM = 1000;

/** Bounds a query of many terms. The lightest are the ones that then propose nothing. */
const ROWS_PER_QUERY = 10_000;

/** Rows that hold several common terms are sought too, for this many of the heaviest. */
const COMBINED_TERMS = 4;
const ROWS_PER_COMBINATION = 300;

/** The average length is taken from this many entries, so that writers need keep no count. */
const LENGTH_SAMPLE = 1000;

function rowsMatching(tsquery: string, limit: string): string {
  return `lateral (
    select ctid as place from ${KEYWORD_TABLE}
    where content @@ ${tsquery}::tsquery and ${PASSES_FILTER} limit ${limit}
  ) as matching`;
}

/** Takes the filter, then the lexemes heaviest first, the namespace, the bank and the limit. */
const SEARCH = `
  with wanted as materialized (
    select * from unnest($5::text[]) with ordinality as wanted (lexeme, rank)
  ), proposed as materialized (
    select lexeme, rank, place
    from wanted cross join ${rowsMatching("lexeme", `greatest($8, ${ROWS_PER_TERM})`)}
    limit greatest($8, ${ROWS_PER_QUERY})
  ), common as materialized (
    select lexeme, rank from proposed group by lexeme, rank having count(*) >= ${ROWS_PER_TERM}
    order by rank limit ${COMBINED_TERMS}
  ), combinations as materialized (
    select heavier.lexeme || ' & ' || lighter.lexeme as combination
    from common as heavier join common as lighter on heavier.rank < lighter.rank
    union
    select string_agg(lexeme, ' & ') over (order by rank) from common
  ), candidates as (
    select place from proposed
    union
    select place
    from combinations cross join ${rowsMatching("combination", `${ROWS_PER_COMBINATION}`)}
  ), average as (
    select greatest(avg(length)::float8, 1) as length from (
      select length from ${KEYWORD_TABLE} where namespace = $6 and bank_id = $7 and part = 0
      order by id desc limit ${LENGTH_SAMPLE}
    ) as sample
  )
  select id, length / (select length from average) as "relativeLength",
    ts_filter(setweight(content, 'A', $5::text[]), '{A}') as held
  from ${KEYWORD_TABLE} where ctid = any(array(select place from candidates))`;

interface Candidate {
  readonly id: string;
  readonly relativeLength: number;
  /** The query's lexemes that the row holds, each with its count for a position: `'x':2A 'y':1A`. */
  readonly held: string;
}

/** BM25, since `ts_rank` takes no weight for each term. */
function score({ held, relativeLength }: Candidate, weights: ReadonlyMap<string, number>): number {
  let sum = 0;
  for (const [, lexeme = "", count] of held.matchAll(/'([^']+)':(\d+)/g)) {
    sum += (weights.get(lexeme) ?? 0) * termSaturation(Number(count), relativeLength);
  }
  return sum;
}

/** Ranks as the embedded index does, exactly so while no term is common. */
export async function searchKeywords(
  database: Database,
  namespace: string,
  { bankId, terms, filter, limit }: KeywordQuery,
  signal: AbortSignal,
): Promise<ScoredId[]> {
  const lexicon = createLexicon(namespace, bankId);
  const weights = new Map<string, number>();
  for (const { term, weight } of terms.toSorted((left, right) => right.weight - left.weight)) {
    const lexeme = lexicon("term", term);
    weights.set(lexeme, (weights.get(lexeme) ?? 0) + weight);
  }
  const values = [...filterValues(lexicon, filter), [...weights.keys()], namespace, bankId, limit];
  const { rows } = await database.read<Candidate>(SEARCH, values, signal);
  const scores = new Map<string, number>();
  for (const row of rows) {
    scores.set(row.id, (scores.get(row.id) ?? 0) + score(row, weights));
  }
  // Ids rise with time, so of entries with equal scores the latest are kept.
  return Array.from(scores, ([id, total]) => ({ id, score: total }))
    .sort((left, right) => right.score - left.score || (left.id < right.id ? 1 : -1))
    .slice(0, limit);
}
