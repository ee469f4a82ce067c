import type { Session } from "../../ledger.js";
import { createAnalyticsTables } from "./analytics.js";
import { createApiKeyTables } from "./api-keys.js";
import { createDerivationTables } from "./derivation.js";
import { createEventTables } from "./events.js";
import { createGovernanceTables } from "./governance.js";
import { createGrantTables } from "./grants.js";
import { createIngestTables } from "./ingest.js";
import { createLearningTables } from "./learning.js";
import { createLimitTables } from "./limits.js";
import { createMemoryTables } from "./memories.js";

/** The first format. */
export async function createLedger(session: Session): Promise<void> {
  await createMemoryTables(session);
  await createLearningTables(session);
  await createApiKeyTables(session);
  await createGrantTables(session);
  await createLimitTables(session);
  await createGovernanceTables(session);
  await createDerivationTables(session);
  await createAnalyticsTables(session);
  await createIngestTables(session);
  await createEventTables(session);
}
