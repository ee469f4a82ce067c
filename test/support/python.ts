import { type ChildProcess, spawn } from "node:child_process";
import { hasPython } from "../../scripts/python-environment.js";

export { pythonEnvironment } from "../../scripts/python-environment.js";

const LISTENING = / is listening on (\S+)\n/;

/** For `describe.skipIf`. Where nothing may be skipped it is false, so that the tests fail. */
export const lacksPython = !process.env.ASTROCYTE_TEST_REQUIRE_SERVERS && !hasPython();

export interface PythonPlugin {
  /** `host:port` or `unix:PATH` */
  readonly address: string;
  readonly process: ChildProcess;
  /** Standard output and standard error so far. */
  output(): string;
  /** Sends the signal, and gives the exit code. Safe to call when the process has already ended. */
  stop(signal?: NodeJS.Signals): Promise<number | null>;
}

/** Runs a program that calls the SDK's `serve_plugin`. Rejects with its output if it ends first. */
export async function spawnPythonPlugin(
  command: string,
  args: readonly string[],
  env: NodeJS.ProcessEnv = {},
): Promise<PythonPlugin> {
  const child = spawn(command, args, {
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text: string) => {
      output += text;
    });
  }
  const exited = new Promise<number | null>((resolve) => child.once("close", resolve));
  const address = await new Promise<string>((resolve, reject) => {
    child.stdout.on("data", () => {
      const found = LISTENING.exec(output)?.[1];
      if (found !== undefined) {
        resolve(found);
      }
    });
    child.once("error", reject);
    child.once("close", (code) => reject(new Error(`The plugin exited with ${code}:\n${output}`)));
  });
  return {
    address,
    process: child,
    output: () => output,
    stop(signal = "SIGTERM") {
      child.kill(signal);
      return exited;
    },
  };
}
