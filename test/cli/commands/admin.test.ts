import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createSite, notes } from "../../admin/admin-service.js";
import { bankOn } from "../../support/bank.js";
import { runCli } from "../run-cli.js";

async function createCliSite() {
  const site = await createSite();
  function run(args: string[], config: Record<string, unknown> = {}) {
    const settings = { ...site.settings(), data_dir: ".", deployment: { port: 0 }, ...config };
    writeFileSync(join(site.dataDir, "astrocyte.yaml"), JSON.stringify(settings));
    return runCli(args, { cwd: site.dataDir });
  }
  return { ...site, run, ledgerFile: join(site.dataDir, "astrocyte.db") };
}

test("doctor reports bad settings and an absent or unmigrated ledger, and creates nothing", async () => {
  const { run, ledgerFile } = await createCliSite();
  const misspelt = await run(["doctor", "--json"], { vector_stor: "qdrant" });
  expect(misspelt.code).toBe(1);
  expect(JSON.parse(misspelt.stdout).checks).toMatchObject([
    { name: "configuration", problem: expect.stringContaining("vector_stor") },
  ]);

  const absent = await run(["doctor"]);
  expect(absent).toMatchObject({ code: 1, stdout: expect.stringContaining("There is no ledger") });
  expect(await run(["reindex"])).toMatchObject({ code: 1, stdout: "" });
  expect(existsSync(ledgerFile)).toBe(false);

  writeFileSync(ledgerFile, "");
  expect((await run(["doctor"])).stdout).toContain("Run `astrocyte migrate`");
  expect(readFileSync(ledgerFile)).toHaveLength(0);
});

test("doctor reports a changed model without adopting it, and reindex embeds again", async () => {
  const { run, start, settings } = await createCliSite();
  const service = await start();
  await bankOn(service).retainAll(notes(3));
  await service.close();

  const changed = await run(["doctor"], settings("second"));
  expect(changed.code).toBe(1);
  expect(changed.stdout).toMatch(/PROBLEM +semantic +its model or store has changed/);
  expect(await run(["doctor"])).toMatchObject({ code: 0, stderr: "" });

  const rebuilt = await run(["reindex", "semantic"], settings("second"));
  expect(rebuilt).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Rebuilt semantic: /) });
  expect(await run(["doctor"], settings("second"))).toMatchObject({ code: 0 });
});

test("both call the server that is named, or that holds the ledger", async () => {
  const { run, start } = await createCliSite();
  const service = await start();
  await bankOn(service, "depot").retainAll(notes(3));
  const deployment = { port: Number(new URL(service.url).port) };

  const named = await run(["doctor", "--quick", "--url", service.url]);
  expect(named).toMatchObject({ code: 0, stderr: "" });
  expect(named.stdout).not.toContain("no drift");
  const note = expect.stringContaining(
    `Calling the server at the configured address, ${service.url}`,
  );
  expect(await run(["doctor"], { deployment })).toMatchObject({ code: 0, stderr: note });
  expect(await run(["reindex", "graph", "--bank", "depot"], { deployment })).toMatchObject({
    code: 0,
    stdout: "Rebuilt graph: 3 entries written or removed.\n",
    stderr: note,
  });
  expect((await run(["doctor"])).stderr).toContain("name it with --url");
});
