import { rmSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { openSqliteLedger } from "../../src/ledger/sqlite/open-sqlite-ledger.js";
import { createLogger } from "../../src/telemetry/logger.js";
import { createClock } from "../support/clock.js";
import { makeFolder } from "../support/service.js";

/** An empty ledger that lasts for one test, with a clock and a silent logger. */
export async function openScratchLedger() {
  const folder = makeFolder();
  const logger = createLogger({ level: "error", format: "json", destination: { write() {} } });
  const ledger = await openSqliteLedger(join(folder, "ledger.db"), logger);
  onTestFinished(async () => {
    await ledger.close();
    rmSync(folder, { recursive: true });
  });
  return { ledger, logger, ...createClock() };
}
