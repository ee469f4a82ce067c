import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { fileURLToPath } from "node:url";

const MAIN = fileURLToPath(new URL("../../dist/src/cli/main.js", import.meta.url));

export interface CliOptions {
  /** The working folder. A scratch one keeps a developer's astrocyte.yaml out of the test. */
  readonly cwd: string;
  readonly env?: NodeJS.ProcessEnv;
  readonly input?: string | Uint8Array;
}

export interface CliOutput {
  code: number | null;
  stdout: string;
  stderr: string;
}

export interface CliProcess {
  readonly child: ChildProcessWithoutNullStreams;
  /** What it has written so far. */
  readonly output: CliOutput;
  readonly ended: Promise<CliOutput>;
}

/** Starts the built `astrocyte`, with none of the developer's settings apart from the model's. */
export function startCli(args: readonly string[], options: CliOptions): CliProcess {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !name.startsWith("ASTROCYTE_") || name === "ASTROCYTE_MODEL_DIR",
  );
  const env = { ...Object.fromEntries(inherited), ...options.env };
  const child = spawn(process.execPath, [MAIN, ...args], { cwd: options.cwd, env });
  const output: CliOutput = { code: null, stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text: string) => {
      output[name] += text;
    });
  }
  child.stdin.end(options.input);
  const ended = new Promise<CliOutput>((resolve, reject) => {
    child.once("error", reject);
    child.once("close", (code) => resolve({ ...output, code }));
  });
  return { child, output, ended };
}

/** Runs the built `astrocyte` to its end. */
export function runCli(args: readonly string[], options: CliOptions): Promise<CliOutput> {
  return startCli(args, options).ended;
}
