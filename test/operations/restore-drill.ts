import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { runCli } from "../cli/run-cli.js";
import { bankOn } from "../support/bank.js";
import { eventually } from "../support/eventually.js";
import { adminOf } from "../support/policy.js";
import { makeFolder, startTestService, type TestService } from "../support/service.js";

interface Place {
  readonly dataDir?: string;
  readonly config?: Record<string, unknown>;
}

export interface Drill {
  readonly original: Place;
  /** Copies the ledger of a running service to `file`. */
  backUp(service: TestService, file: string): Promise<unknown>;
  restore(file: string): Promise<Place>;
}

const BEES = "Oda keeps bees in Ghent";
const NOON = "Lunch is at noon in Lyon";
const VAULT = "Ines says that the vault word is quince";

function readForgottenIds(folder: string): string[] {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return files
    .filter((name) => name.endsWith(".jsonl"))
    .flatMap((name) => readFileSync(join(folder, name), "utf8").trim().split("\n"))
    .flatMap((line) => JSON.parse(line).data.memory_ids);
}

function untilIndexed(service: TestService) {
  const listBacklogs = async () =>
    (await adminOf(service).listJobs({})).jobs.filter(({ pendingCount }) => pendingCount > 0);
  return eventually(listBacklogs).toEqual([]);
}

/** Follows docs/operations.md, from a backup that is older than a write, an update and a forget. */
export async function runRestoreDrill({ original, backUp, restore }: Drill) {
  const folder = makeFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const sink = { path: join(folder, "forgotten"), max_file_seconds: 0.1 };
  const sinks = [{ provider: "jsonl", event_types: ["on_forget"], config: sink }];
  const file = join(folder, "backup");

  async function start({ dataDir, config }: Place) {
    const service = await startTestService({
      dataDir,
      config: { ...config, memory_export_sinks: sinks },
    });
    onTestFinished(() => service.close());
    return { service, admin: adminOf(service), bank: bankOn(service, "notes") };
  }

  const lost = await start(original);
  await lost.bank.retain(BEES);
  await lost.bank.retain(NOON, { documentId: "menu" });
  const { memoryId } = await lost.bank.retain(VAULT);
  const { heads } = await lost.admin.verifyAudit({});
  await untilIndexed(lost.service);
  await backUp(lost.service, file);
  await lost.bank.retain("Lunch is at one in Lyon", { documentId: "menu" });
  await lost.bank.retain("Pavel fires the kiln on Mondays");
  await bankOn(lost.service, "later").retain("Pavel has a new bank");
  await lost.bank.forget({ memoryIds: [memoryId] });
  await eventually(() => readForgottenIds(sink.path)).toEqual([memoryId]);
  await untilIndexed(lost.service);
  await lost.service.close();

  const { service, admin, bank } = await start(await restore(file));
  const run = (...args: string[]) => runCli([...args, "--url", service.url], { cwd: folder });
  expect((await bank.stored()).sort()).toEqual([VAULT, NOON, BEES]);
  expect((await bank.texts("When does Pavel fire the kiln?")).join()).not.toContain("Pavel");
  const driftBefore = (await admin.diagnose({})).checks.flatMap(({ drift }) => drift ?? []);

  expect(await run("forget", "--bank", "notes", ...readForgottenIds(sink.path))).toMatchObject({
    code: 0,
  });
  expect(await run("reindex")).toMatchObject({ code: 0 });
  await eventually(() => run("doctor")).toMatchObject({ code: 0 });
  expect(await admin.verifyAudit({ expectedHeads: heads })).toMatchObject({ intact: true });
  expect((await bank.stored()).sort()).toEqual([NOON, BEES]);
  const { hits, degraded } = await bank.recall("When is lunch in Lyon?", { explain: true });
  expect(degraded).toEqual([]);
  expect(hits[0]?.text).toBe(NOON);
  expect(hits[0]?.explanation?.arms).toEqual(
    expect.arrayContaining(["semantic", "keyword", "graph"]),
  );
  await bank.retain("Lunch is at two in Lyon", { documentId: "menu" });
  expect((await bank.texts("When is lunch?"))[0]).toBe("Lunch is at two in Lyon");
  return { driftBefore };
}
