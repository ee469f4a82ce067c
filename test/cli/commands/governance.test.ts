import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { type GovernedService, startGovernedService } from "../../admin/governed-service.js";
import { makeFolder } from "../../support/service.js";
import { runCli } from "../run-cli.js";

const cwd = makeFolder();
let service: GovernedService;

const run = (line: string) => runCli(line.split(" "), { cwd, env: { ASTROCYTE_URL: service.url } });

async function output(line: string) {
  const { stdout, ...rest } = await run(line);
  expect(rest).toEqual({ code: 0, stderr: "" });
  return stdout;
}

beforeAll(async () => {
  service = await startGovernedService();
});
afterAll(async () => {
  await service.close();
  rmSync(cwd, { recursive: true });
});

it("holds, archives and restores, and lists all that", async () => {
  const { memoryId } = await service.bank("shop").retain("The kiln fires on Mondays");
  service.passDays(91);
  await output("holds set shop case-1 --reason dispute");
  expect(await output("holds list shop")).toMatch(/case-1 .* dispute/);
  await output("holds release shop case-1");
  expect(await output("lifecycle run")).toBe("Archived 1, deleted 0 and skipped 0.\n");
  expect(await output("lifecycle archived shop")).toContain(memoryId);
  expect(await output(`lifecycle restore shop ${memoryId}`)).toContain("Restored 1 memory");
  expect(await output("audit list shop --type bank.legal_hold.set")).toContain('reason="dispute"');
  expect(await output("jobs list")).toMatch(/lifecycle .* not run yet/);
});

it("exits with 1 when the log lacks a head that was kept", async () => {
  await service.bank("yard").retain("Lunch is at noon");
  const kept = await run("audit verify yard --json");
  expect(kept.code).toBe(0);
  writeFileSync(join(cwd, "heads.json"), kept.stdout.replace('"yard"', '"gone"'));
  expect(await run("audit verify --against heads.json")).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/gone +1 +the whole chain is missing/),
  });
});
