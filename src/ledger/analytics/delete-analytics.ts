import type { Session } from "../ledger.js";

const TABLES = ["activity", "reports", "erasure_counts", "recent_traffic", "noisy_banks"] as const;

/** Deletes all that analytics holds of a locked bank. */
export async function deleteAnalytics({ db }: Session, bankId: string): Promise<void> {
  for (const table of TABLES) {
    await db.deleteFrom(table).where("bank_id", "=", bankId).execute();
  }
}
