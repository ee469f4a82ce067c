import type { Session } from "../ledger.js";

export interface VersionName {
  readonly memoryId: string;
  readonly version: number;
}

/** The texts of those versions that have not been erased, and perhaps of others of their memories. */
export function loadTexts(
  { db, dialect }: Session,
  bankId: string,
  wanted: readonly VersionName[],
): Promise<(VersionName & { text: string })[]> {
  return db
    .selectFrom("memories")
    .select(["memory_id as memoryId", "version", "text"])
    .where("bank_id", "=", bankId)
    .where(
      dialect.isAnyOf(
        "memory_id",
        wanted.map(({ memoryId }) => memoryId),
      ),
    )
    .where(dialect.isAnyOf("version", [...new Set(wanted.map(({ version }) => version))]))
    .execute();
}
