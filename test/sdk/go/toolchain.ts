import { execFile, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

export const GO_SDK = fileURLToPath(new URL("../../../sdk/go", import.meta.url));

/** With nothing cached, gRPC is downloaded and compiled first. This only stops a hang. */
export const BUILD_LIMIT_MS = 600_000;

/** Without Go the tests are skipped, except where every tool is required: there they fail. */
export const SKIPS_GO =
  spawnSync("go", ["version"]).error !== undefined &&
  process.env.ASTROCYTE_TEST_REQUIRE_SERVERS !== "1";

/** Runs `go` in a folder, with the flags that share one build cache, and gives its output. */
export async function go(cwd: string, args: string[], env: NodeJS.ProcessEnv = {}) {
  const options = { cwd, env: { ...process.env, ...env } };
  const { stdout } = await promisify(execFile)(`${GO_SDK}/tools/go.sh`, args, options);
  return stdout.trim();
}
