import { execFile } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { describe, expect, it, onTestFinished } from "vitest";
import { makeFolder } from "../support/service.js";
import { BUILD_LIMIT_MS, GO_SDK, go, SKIPS_GO } from "./go/toolchain.js";
import { startScenarioServer } from "./scenario-server.js";

const MODULE = "astrocyte.example/sdk";
const VERSION = "v0.1.0";

/** Builds the scenario as a user's module would, from a module zip and with an empty module cache. */
async function buildFromPackage(folder: string) {
  const proxy = join(folder, "proxy");
  await go(join(GO_SDK, "tools"), ["run", "./pack", GO_SDK, VERSION, proxy]);
  // The SDK's dependencies come from this machine's downloads, so that its name is sent nowhere.
  await go(GO_SDK, ["mod", "download"]);
  const downloads = join(await go(GO_SDK, ["env", "GOMODCACHE"]), "cache/download");
  const env = {
    GOPROXY: `${pathToFileURL(proxy)},${pathToFileURL(downloads)}`,
    GOSUMDB: "off",
    GOMODCACHE: join(folder, "modules"),
  };
  const app = join(folder, "app");
  mkdirSync(app);
  copyFileSync(join(GO_SDK, "examples/scenario/main.go"), join(app, "main.go"));
  await go(app, ["mod", "init", "app.example/scenario"], env);
  await go(app, ["get", `${MODULE}/astrocyte@${VERSION}`], env);
  await go(app, ["build", "-o", "scenario", "."], env);
  return { binary: join(app, "scenario"), installed: join(env.GOMODCACHE, `${MODULE}@${VERSION}`) };
}

describe.skipIf(SKIPS_GO)("the Go SDK (needs go on PATH)", () => {
  it(
    "passes the scenario over mTLS, installed from its package",
    async () => {
      const folder = makeFolder();
      onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
      const { binary, installed } = await buildFromPackage(folder);
      expect(existsSync(join(installed, "LICENSE"))).toBe(true);
      expect(existsSync(join(installed, "examples/boltstore"))).toBe(false);

      const server = await startScenarioServer();
      onTestFinished(server.stop);
      const { stdout } = await promisify(execFile)(binary, { cwd: folder, env: server.env });
      expect(stdout.trim().split("\n")).toEqual([
        "ok retain",
        "ok batch",
        "ok filtered recall",
        "ok pages",
        "ok streamed reflect",
        "ok feedback",
        "ok forget",
        "ok denial",
        "ok rate limit",
      ]);
    },
    BUILD_LIMIT_MS,
  );
});
