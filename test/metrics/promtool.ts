import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { serversFolder } from "../support/servers/local-process.js";

const installed = join(serversFolder(), "promtool");

/** Runs promtool, from `.ci/install-servers` or else from PATH. */
export function promtool(args: string[], input = "") {
  const command = existsSync(installed) ? installed : "promtool";
  const { status, stdout, stderr, error } = spawnSync(command, args, { input, encoding: "utf8" });
  return { status, output: error?.message ?? `${stdout}${stderr}` };
}

/** For `skipIf`. Where nothing may be skipped it is false, so that the tests fail. */
export const lacksPromtool =
  !process.env.ASTROCYTE_TEST_REQUIRE_SERVERS && promtool(["--version"]).status !== 0;
