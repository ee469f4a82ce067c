import { copyFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { runCli } from "../cli/run-cli.js";
import { makeFolder } from "../support/service.js";
import { runRestoreDrill } from "./restore-drill.js";

it("the embedded store comes back from `astrocyte backup`", async () => {
  const dataDir = makeFolder();
  onTestFinished(() => rmSync(dataDir, { recursive: true }));
  await runRestoreDrill({
    original: {},
    async backUp({ url }, file) {
      const result = await runCli(["backup", file, "--url", url], { cwd: dirname(file) });
      expect(result).toMatchObject({ code: 0 });
    },
    async restore(file) {
      copyFileSync(file, join(dataDir, "astrocyte.db"));
      return { dataDir };
    },
  });
});
