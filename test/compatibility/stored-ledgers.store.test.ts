import assert from "node:assert";
import { readFileSync } from "node:fs";
import { describe } from "vitest";
import { createDatabase } from "../support/servers/postgres.js";
import { runSql } from "../support/servers/postgres-client.js";
import { sharedServer } from "../support/servers/shared.js";
import { FORMAT_VERSIONS, storedFormat } from "./stored-format.js";
import { testStoredLedger } from "./stored-ledger-cases.js";

const postgres = sharedServer("postgres");

function createEmpty() {
  assert(postgres);
  return createDatabase(postgres);
}

describe.runIf(postgres).each(FORMAT_VERSIONS)("a PostgreSQL dump of format %d", (version) => {
  const format = storedFormat(version);
  testStoredLedger({
    readKeepsakes: () => format.readKeepsakes("postgres"),
    async restore() {
      const url = await createEmpty();
      await runSql(url, readFileSync(format.dumpFile, "utf8"));
      return url;
    },
    createEmpty,
  });
});
