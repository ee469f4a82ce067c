import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCli } from "../cli/run-cli.js";
import { bankOn } from "../support/bank.js";
import { eventually } from "../support/eventually.js";
import { createDatabase } from "../support/servers/postgres.js";
import { sharedServer } from "../support/servers/shared.js";
import { createSite, notes } from "./admin-service.js";
import { createMapStore } from "./map-store.js";

const postgres = sharedServer("postgres");

test.skipIf(!postgres)("diagnoses and rebuilds on a PostgreSQL ledger", async () => {
  const { start, settings, dataDir } = await createSite();
  const config = { database_url: postgres && (await createDatabase(postgres)) };
  writeFileSync(join(dataDir, "astrocyte.yaml"), JSON.stringify({ ...settings(), ...config }));
  const run = (command: string) => runCli([command], { cwd: dataDir });
  const unmigrated = await run("doctor");
  expect(unmigrated).toMatchObject({ code: 1, stdout: expect.stringContaining("version 0") });

  const first = await start({}, config);
  await bankOn(first).retainAll(notes(10));
  expect(await run("reindex")).toMatchObject({ code: 0 });
  expect(await run("doctor")).toMatchObject({ code: 0 });
  await first.close();

  const { store, entries } = createMapStore();
  const second = await start({ keywords: store }, { ...config, ...settings("second") });
  await eventually(second.isHealthy).toBe(true);
  expect(entries.size).toBe(10);
  entries.clear();
  await eventually(() => second.check("keyword")).toMatchObject({ drift: { missing: 10 } });
});
