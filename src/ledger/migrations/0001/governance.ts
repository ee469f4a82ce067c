import type { Session } from "../../ledger.js";

export async function createGovernanceTables(_session: Session): Promise<void> {}
