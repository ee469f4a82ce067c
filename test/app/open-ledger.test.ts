import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { migrateLedger, openLedger } from "../../src/app/open-ledger.js";
import { parseConfig } from "../../src/config/schema.js";
import { StartupError } from "../../src/errors/startup-error.js";
import { MIGRATIONS } from "../../src/ledger/migrate.js";
import { createLogger } from "../../src/telemetry/logger.js";
import { freePort } from "../support/servers/local-process.js";
import { makeFolder } from "../support/service.js";

const logger = createLogger({ level: "silent", format: "text" });
const open = (settings: object) => openLedger(parseConfig(settings), logger);
const url = `postgresql://ann:quince@127.0.0.1:${await freePort()}/memories`;

describe("choosing a ledger", () => {
  it.each([
    [{ database_config: { pool_size: 2 } }, "no effect until database_url is set"],
    [
      { database_url: url, database_config: { pool: 2 } },
      "database_config.pool is not a known key",
    ],
    [{ database_url: url, vector_store_config: { db_path: "a.db" } }, "each name a ledger"],
    [{ database_url: `${url}?sslrootcert=absent.pem` }, /PostgreSQL URL.*absent\.pem/],
  ])("refuses %j", async (settings, message) => {
    await expect(open(settings)).rejects.toThrow(message);
  });

  it("names a server that it cannot reach, but not the password", async () => {
    const error = await open({ database_url: url }).catch((reason) => reason);
    expect(error).toBeInstanceOf(StartupError);
    expect(error.message).toContain(`${new URL(url).host}/memories`);
    expect(error.message).not.toContain("quince");
  });
});

describe("migrating a SQLite ledger", () => {
  it("counts what it applied, in the file that db_path names", async () => {
    const folder = makeFolder();
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const path = join(folder, "named.db");
    const config = parseConfig({ vector_store_config: { db_path: path } });
    const formatVersion = MIGRATIONS.length;
    expect(await migrateLedger(config, logger)).toEqual({ formatVersion, applied: formatVersion });
    expect(await migrateLedger(config, logger)).toEqual({ formatVersion, applied: 0 });
    expect(existsSync(path)).toBe(true);
  });
});
