import type { Ledger } from "../ledger/ledger.js";
import { loadRevisions } from "../ledger/read-memories.js";
import type { IndexTarget } from "./index-targets.js";

/**
 * Makes an index agree with the ledger about some versions, whatever happened to them. A version
 * that changes or is forgotten meanwhile is done again, so a slow write cannot undo a later one.
 */
export async function converge(
  ledger: Ledger,
  target: IndexTarget,
  change: { readonly bankId: string; readonly versionIds: readonly string[] },
  signal: AbortSignal,
): Promise<void> {
  const { bankId } = change;
  let ids = [...new Set(change.versionIds)];
  while (ids.length > 0) {
    signal.throwIfAborted();
    const indexed = await target.upsert(bankId, ids, signal);
    const gone = ids.filter((id) => !indexed.has(id));
    if (gone.length > 0) {
      await target.store.remove(bankId, gone, signal);
    }
    const kept = [...indexed.keys()];
    const current = await ledger.read((session) => loadRevisions(session, bankId, kept));
    ids = kept.filter((id) => current.get(id) !== indexed.get(id));
  }
}
