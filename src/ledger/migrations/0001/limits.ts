import type { Session } from "../../ledger.js";

export async function createLimitTables(_session: Session): Promise<void> {}
