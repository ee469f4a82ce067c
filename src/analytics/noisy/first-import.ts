import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../text/calendar.js";
import type { ActivityEvent } from "../activity.js";

/** Time to load several files with breaks between them, and for the bank to get an hour's rate. */
const MIN_IMPORT_MS = HOUR_MS;

/** An import that is waiting out a limit per minute has not ended. */
const LULL_MS = 2 * MINUTE_MS;

/** What never stops is not an import. */
const MAX_IMPORT_MS = DAY_MS;

/** A bank that has only been tried out, however long ago, still has its first import to come. */
const TRIAL_ITEMS = 100;

export interface FirstImport {
  /** The items that the bank has ever taken. */
  taken: number;
  importStartsAt: number;
  importEndsAt: number;
}

export function isImporting({ importEndsAt }: FirstImport, at: number): boolean {
  return at < importEndsAt;
}

/** Begins or prolongs a bank's first import, if this retain does. */
export function followImport(state: FirstImport, event: ActivityEvent): void {
  const { at } = event;
  if (isImporting(state, at)) {
    const until = event.retains > event.duplicates ? at + LULL_MS : 0;
    const latest = state.importStartsAt + MAX_IMPORT_MS;
    state.importEndsAt = Math.min(Math.max(state.importEndsAt, until), latest);
  } else if (state.taken === 0 || (state.taken < TRIAL_ITEMS && event.isBulk)) {
    state.importStartsAt = at;
    state.importEndsAt = at + MIN_IMPORT_MS;
  }
  state.taken += event.retains;
}
