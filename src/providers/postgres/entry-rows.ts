import type { Query } from "../../postgres/connection.js";
import type { Database } from "../../postgres/database.js";
import type { IndexEntry } from "../../spi/index-entry.js";
import type { EntryStamp, ScanPage } from "../../spi/index-store.js";
import { createLexicon, toLabels } from "./lexemes.js";

const SCAN_PAGE_SIZE = 1000;

/** One bank's rows in one table. */
export interface Place {
  readonly table: string;
  readonly namespace: string;
  readonly bankId: string;
}

export interface SplitEntry extends IndexEntry {
  /** The text form of each part's `content`. */
  readonly parts: readonly string[];
  /** The number of terms or of vectors in all its parts. */
  readonly length: number;
}

/** Deletes entries. A bank's writers take turns from here on, so that no two mix an entry's parts. */
export async function deleteEntries(
  query: Query,
  { table, namespace, bankId }: Place,
  ids: readonly string[],
): Promise<void> {
  const lockName = JSON.stringify([table, namespace, bankId]);
  await query("select pg_advisory_xact_lock(hashtextextended($1, 0))", [lockName]);
  // The offset keeps this one look-up for each id, whatever the statistics say of the bank.
  await query(
    `delete from ${table} where ctid = any(array(
      select place from unnest($3::text[]) as wanted cross join lateral (
        select ctid as place from ${table}
        where namespace = $1 and bank_id = $2 and id = wanted and part >= 0 offset 0
      ) as found
    ))`,
    [namespace, bankId, ids],
  );
}

/** Writes entries in place of any with the same ids. Of two with one id, the later counts. */
export async function replaceEntries(
  query: Query,
  place: Place,
  entries: readonly SplitEntry[],
): Promise<void> {
  const { table, namespace, bankId } = place;
  const byId = new Map(entries.map((entry) => [entry.id, entry]));
  const lexicon = createLexicon(namespace, bankId);
  const rows = [...byId.values()].flatMap(({ id, revision, attributes, parts, length }) => {
    const shared = {
      namespace,
      bank_id: bankId,
      id,
      revision,
      said_at: attributes.saidAt,
      valid_from: attributes.validFrom,
      valid_until: attributes.validUntil,
      length,
      labels: toLabels(lexicon, attributes),
    };
    return parts.map((content, part) => ({ ...shared, part, content }));
  });
  await deleteEntries(query, place, [...byId.keys()]);
  await query(`insert into ${table} select * from json_populate_recordset(null::${table}, $1)`, [
    JSON.stringify(rows),
  ]);
}

/** One page of a namespace's entries, in the order of the primary key. */
export async function scanEntries(
  database: Database,
  { table, namespace }: Omit<Place, "bankId">,
  cursor: string | undefined,
  signal: AbortSignal,
): Promise<ScanPage> {
  const [bankId, id]: string[] = cursor === undefined ? ["", ""] : JSON.parse(cursor);
  const { rows } = await database.read<EntryStamp>(
    `select bank_id as "bankId", id, revision from ${table}
    where namespace = $1 and (bank_id, id) > ($2, $3) and part = 0
    order by bank_id, id limit ${SCAN_PAGE_SIZE}`,
    [namespace, bankId, id],
    signal,
  );
  const last = rows[SCAN_PAGE_SIZE - 1];
  return { stamps: rows, cursor: last && JSON.stringify([last.bankId, last.id]) };
}
