import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import type { Ledger } from "../../../src/ledger/ledger.js";
import { archiveOf } from "../../admin/archives/archive-calls.js";
import { bankOn } from "../../support/bank.js";
import { adminOf, bankWith } from "../../support/policy.js";
import { makeFolder, startTestService, type TestService } from "../../support/service.js";
import { runCli } from "../run-cli.js";

const cwd = makeFolder();
let service: TestService;
let breaksCopies = false;

function breaking(ledger: Ledger): Ledger {
  return {
    ...ledger,
    async *copy(signal) {
      for await (const piece of ledger.copy?.(signal) ?? []) {
        yield piece;
        if (breaksCopies) {
          throw new Error("The disk is gone");
        }
      }
    },
  };
}

function run(args: string[], input?: string) {
  return runCli([...args, "--url", service.url], { cwd, input });
}

beforeAll(async () => {
  service = await startTestService({
    adaptProviders: (providers) => ({ ...providers, ledger: breaking(providers.ledger) }),
  });
  await bankOn(service, "notes").retainAll(["Oda keeps bees", "The ferry leaves at noon"]);
});
afterAll(async () => {
  await service.close();
  rmSync(cwd, { recursive: true });
});

describe("export and import", () => {
  it("copy a bank through a pipe", async () => {
    const { stdout } = await run(["export", "-b", "notes"]);
    expect(await run(["import", "-b", "copy"], stdout)).toMatchObject({
      code: 0,
      stdout: "Imported 2 memories into bank copy.\n",
    });
    expect(await bankOn(service, "copy").stored()).toEqual(await bankOn(service, "notes").stored());
  });

  it("wait out a rate limit, name bad lines, and say that a file is cut short", async () => {
    const limits = { homeostasis: { rate_limits: { retain_per_minute: 60 } } };
    const bank = await bankWith(service, limits);
    const records = Array.from({ length: 63 }, (_, id) => ({ id: `${id}`, text: `Crate ${id}` }));
    const lines = archiveOf("{", ...records).slice(0, -1);
    writeFileSync(join(cwd, "cut.jsonl"), lines.join("\r\n\r\n"));
    const { code, stderr } = await run(["import", "cut.jsonl", "-b", bank.bankId]);
    expect(code).toBe(1);
    expect(stderr).toContain("cut.jsonl:3: the line is not valid JSON");
    expect(stderr).toContain(
      "cut.jsonl is not whole: its header counts 64 memories, and it has 63",
    );
    expect(await bank.stored()).toEqual(records.slice(0, -1).map(({ text }) => text));
  });
});

describe("backup", () => {
  it("copies a store that is being written, and one that is stopped, so that it recalls", async () => {
    const [live, stopped] = [join(cwd, "live"), join(cwd, "stopped")];
    mkdirSync(live);
    mkdirSync(stopped);
    let isCopying = true;
    const busy = bankOn(service, "busy");
    const writing = (async () => {
      for (let count = 0; isCopying; count++) {
        await busy.retain(`Crate ${count}`);
      }
    })();
    expect(await run(["backup", "live/astrocyte.db"])).toMatchObject({ code: 0 });
    isCopying = false;
    await writing;
    expect(readdirSync(service.dataDir).join()).not.toContain("copy");
    expect(statSync(join(live, "astrocyte.db")).mode & 0o777).toBe(0o600);
    const offline = await runCli(["backup", "stopped/astrocyte.db", "--data-dir", live], { cwd });
    expect(offline).toMatchObject({ code: 0 });

    const leftover = "astrocyte.db.copy-crashed";
    mkdirSync(join(stopped, leftover));
    const restored = await startTestService({ dataDir: stopped });
    try {
      expect((await bankOn(restored, "notes").texts("Who has hives?"))[0]).toBe("Oda keeps bees");
      expect(await bankOn(restored, "busy").stored()).toContain("Crate 0");
      expect(await adminOf(restored).verifyAudit({})).toMatchObject({ intact: true });
      expect(readdirSync(stopped)).not.toContain(leftover);
    } finally {
      await restored.close();
    }
  });

  it("leaves the folder as it was when it fails midway", async () => {
    const folder = join(cwd, "failed");
    mkdirSync(folder);
    writeFileSync(join(folder, "old.db"), "last week");
    breaksCopies = true;
    expect(await run(["backup", "failed/old.db", "--force"])).toMatchObject({ code: 1 });
    expect(readdirSync(folder)).toEqual(["old.db"]);
    expect(readFileSync(join(folder, "old.db"), "utf8")).toBe("last week");
  });
});
