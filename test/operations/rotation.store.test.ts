import assert from "node:assert";
import { randomUUID } from "node:crypto";
import { expect, it, onTestFinished } from "vitest";
import { bankOn } from "../support/bank.js";
import { createDatabase } from "../support/servers/postgres.js";
import { runSql } from "../support/servers/postgres-client.js";
import { sharedServer } from "../support/servers/shared.js";
import { startTestService } from "../support/service.js";

const postgres = sharedServer("postgres");

it.runIf(postgres)("moves from one database login to another with a replica up", async () => {
  assert(postgres);
  const owner = `owner_${randomUUID().replaceAll("-", "")}`;
  const [blue, green] = [`${owner}_blue`, `${owner}_green`];
  await runSql(postgres.url, `create role ${owner}`);
  const databaseUrl = await createDatabase(postgres, `owner ${owner}`);
  onTestFinished(async () => {
    await runSql(postgres.url, `drop database ${new URL(databaseUrl).pathname.slice(1)} (force)`);
    await runSql(postgres.url, `drop role if exists ${blue}, ${green}, ${owner}`);
  });

  async function startAs(login: string) {
    const url = Object.assign(new URL(databaseUrl), { username: login, password: randomUUID() });
    await runSql(
      databaseUrl,
      `create role ${login} login password '${url.password}' in role ${owner};
      alter role ${login} set role ${owner}`,
    );
    const service = await startTestService({ config: { database_url: url.href } });
    onTestFinished(() => service.close());
    return service;
  }

  const first = await startAs(blue);
  await bankOn(first, "notes").retain("Oda keeps bees");
  const second = await startAs(green);
  await bankOn(first, "notes").retain("Lunch is at noon");
  await first.close();
  // This fails if the login owns a table.
  await runSql(databaseUrl, `drop role ${blue}`);
  const bank = bankOn(second, "notes");
  expect(await bank.retain("The kiln is hot")).toMatchObject({ stored: true, degraded: [] });
  expect(await bank.stored()).toHaveLength(3);
  expect((await bank.texts("Who keeps bees?"))[0]).toBe("Oda keeps bees");
});
