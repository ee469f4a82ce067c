import type { Session } from "../../ledger.js";

export async function createGrantTables(_session: Session): Promise<void> {}
