// Lints, type-checks and tests the Python SDK. It lints and type-checks the examples and the
// benchmark's peer too.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { pythonEnvironment } from "./python-environment.js";

const ROOT = join(import.meta.dirname, "..");
const SDK = join(ROOT, "sdk", "python");
const PEER = join(ROOT, "bench", "speed", "peer");
/** It only stops a hang. */
const HANG_MS = 15 * 60_000;
const TOOLS = [
  "mypy==2.5.0",
  "pytest==9.2.0",
  "ruff==0.17.8",
  "types-grpcio==1.85.0.20261028",
  "types-grpcio-health-checking==1.0.0.20261021",
  "types-protobuf==7.37.0.20261218",
];

/** The oldest that pyproject.toml allows. The scenario's clean install gets the newest. */
const FLOORS = [
  "googleapis-common-protos==1.70.0",
  "grpcio==1.76.0",
  "grpcio-health-checking==1.76.0",
  "protobuf==6.31.1",
];

const bin = await pythonEnvironment("checks", {
  packages: [...TOOLS, ...FLOORS],
  projects: ["sdk/python"],
});
const examples = readdirSync(join(SDK, "examples")).map((name) => join("examples", name));
const commands = [
  ["ruff", "check", ".", PEER],
  ["ruff", "format", "--check", ".", PEER],
  // Apart, since their modules may have the same names.
  ...[["src", "tests"], ["tools"], [PEER], ...examples.map((example) => [example])].map(
    (folders) => ["mypy", ...folders],
  ),
  ["pytest", "--quiet", "--tb=short", "tests", "examples/sentence-transformers"],
];
for (const [tool, ...args] of commands) {
  const options = { cwd: SDK, stdio: "inherit", timeout: HANG_MS, killSignal: "SIGKILL" };
  if (spawnSync(join(bin, tool), args, options).status !== 0) {
    console.error(`Failed in sdk/python: ${tool} ${args.join(" ")}`);
    process.exitCode = 1;
  }
}
