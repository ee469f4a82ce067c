import { type ChildProcess, spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const MAIN = fileURLToPath(new URL("../../dist/src/cli/main.js", import.meta.url));
const LISTENING = /Astrocyte is listening on (https?:\/\/\S+)\s/;

export interface SpawnServerOptions {
  /** By default a temporary folder, which is removed when the process ends. */
  readonly dataDir?: string;
  /** More flags for `serve`. */
  readonly args?: readonly string[];
  /** Added to this process's environment, less its own ASTROCYTE_* settings. */
  readonly env?: NodeJS.ProcessEnv;
}

export interface ServerProcess {
  readonly url: string;
  readonly process: ChildProcess;
  /** Standard output and standard error so far. */
  output(): string;
  /** The exit code, or null when a signal ended the process. */
  readonly exited: Promise<number | null>;
  /** Sends SIGTERM and waits for the end. Safe to call when the process has already ended. */
  stop(): Promise<void>;
}

function inheritedEnvironment(): NodeJS.ProcessEnv {
  const isKept = (name: string): boolean =>
    !name.startsWith("ASTROCYTE_") || name === "ASTROCYTE_MODEL_DIR";
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => isKept(name)));
}

/** Runs the built `astrocyte serve` on a free port. Rejects with its output if it does not start. */
export async function spawnServer(options: SpawnServerOptions = {}): Promise<ServerProcess> {
  // Its own working folder keeps a developer's astrocyte.yaml out of the test.
  const folder = mkdtempSync(join(tmpdir(), "astrocyte-server-"));
  const dataDir = options.dataDir ?? join(folder, "data");
  const args = [MAIN, "serve", "--port", "0", "--data-dir", dataDir, ...(options.args ?? [])];
  const child = spawn(process.execPath, args, {
    cwd: folder,
    env: { ...inheritedEnvironment(), ...options.env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text: string) => {
      output += text;
    });
  }
  const exited = new Promise<number | null>((resolve) => {
    child.once("close", (code) => {
      rmSync(folder, { recursive: true, force: true });
      resolve(code);
    });
  });
  const url = await new Promise<string>((resolve, reject) => {
    child.stdout.on("data", () => {
      const found = LISTENING.exec(output)?.[1];
      if (found !== undefined) {
        resolve(found);
      }
    });
    child.once("error", reject);
    child.once("close", (code) => reject(new Error(`The server exited with ${code}:\n${output}`)));
  });
  return {
    url,
    process: child,
    output: () => output,
    exited,
    async stop() {
      child.kill("SIGTERM");
      await exited;
    },
  };
}
