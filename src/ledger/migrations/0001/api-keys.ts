import type { Session } from "../../ledger.js";

export async function createApiKeyTables(_session: Session): Promise<void> {}
