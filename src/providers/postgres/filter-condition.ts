import { type EntryFilter, validityInstant } from "../../spi/index-entry.js";
import { type Lexicon, toLabelQuery } from "./lexemes.js";

/** Whether a row is of the bank and passes the filter, given `filterValues` as the first four parameters. */
export const PASSES_FILTER = `labels @@ $1::tsquery
  and valid_from <= $2::float8 and valid_until > $2::float8
  and said_at between $3::float8 and $4::float8`;

export function filterValues(lexicon: Lexicon, filter: EntryFilter): unknown[] {
  return [
    toLabelQuery(lexicon, filter),
    validityInstant(filter),
    filter.saidFrom ?? Number.NEGATIVE_INFINITY,
    filter.saidTo ?? Number.POSITIVE_INFINITY,
  ];
}
