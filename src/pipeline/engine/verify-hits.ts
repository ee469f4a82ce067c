import type { Ledger } from "../../ledger/ledger.js";
import { loadVersions } from "../../ledger/read-memories.js";
import type { EmbeddedRecord } from "../../ledger/records.js";
import type { EngineHit } from "../../spi/engine.js";
import { type EntryFilter, matchesFilter } from "../../spi/index-entry.js";

/** An engine's hit that the ledger has let through. */
export interface VerifiedHit {
  /** The main version that it comes from. */
  readonly record: EmbeddedRecord;
  /** What the engine has made of it. Empty when the hit is the version itself. */
  readonly wording: string;
  readonly score: number;
}

/** Keeps, in order, the hits whose every source is in the bank and passes the filter. */
export async function verifyHits(
  ledger: Ledger,
  { bankId, filter }: { readonly bankId: string; readonly filter: EntryFilter },
  hits: readonly EngineHit[],
): Promise<VerifiedHit[]> {
  const cited = [...new Set(hits.flatMap((hit) => hit.ids))];
  const records = await ledger.read((session) => loadVersions(session, { bankId }, cited));
  const passing = new Map(
    records.filter((record) => matchesFilter(record, filter)).map((record) => [record.id, record]),
  );
  return hits.flatMap(({ ids, text, score }) => {
    const record = passing.get(ids[0] ?? "");
    if (record === undefined || !ids.every((id) => passing.has(id))) {
      return [];
    }
    return { record, wording: text === record.text ? "" : text, score };
  });
}
