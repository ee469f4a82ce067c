import assert from "node:assert";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { measureResident, type Resident } from "../load/footprint.js";
import type { Options } from "../options.js";

const PROBE = new URL("probe.js", import.meta.url).href;
const SHOWN_LOG_CHARACTERS = 2_000;

export interface ServerProcess {
  readonly url: string;
  resident(): Promise<Resident>;
  /** The heap and buffers that survive a full collection, which this forces. */
  liveBytes(): Promise<number>;
  /** Safe to call when it has already ended. */
  stop(): Promise<void>;
}

export interface Launch {
  /** Its working folder, which gets its configuration and its log. */
  readonly folder: string;
  readonly config: object;
  /** The name of its CPU profile, if profiles are wanted. */
  readonly name: string;
}

function environmentFor({ set }: Options): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("ASTROCYTE_"));
  const settings = set.map(({ key, value }) => [
    `ASTROCYTE_${key.replaceAll(".", "__").toUpperCase()}`,
    value,
  ]);
  return Object.fromEntries([...inherited, ...settings]);
}

/** Runs `astrocyte serve` on a free loopback port. */
export async function startServer(launch: Launch, options: Options): Promise<ServerProcess> {
  const { folder, config, name } = launch;
  writeFileSync(join(folder, "astrocyte.yaml"), JSON.stringify(config));
  const nodeFlags = ["--expose-gc", "--import", PROBE];
  if (options.profile !== undefined) {
    nodeFlags.push("--cpu-prof", `--cpu-prof-dir=${options.profile}`);
    nodeFlags.push(`--cpu-prof-name=${name}.cpuprofile`);
  }
  // The log goes straight to a file, so that reading it costs the client nothing.
  const logPath = join(folder, "server.log");
  const log = openSync(logPath, "a");
  const child = spawn(process.execPath, [...nodeFlags, options.server, "serve", "--port=0"], {
    cwd: folder,
    env: environmentFor(options),
    stdio: ["ignore", "pipe", log, "ipc"],
  });
  closeSync(log);
  const exited = once(child, "exit");

  function lastWords(): Error {
    const tail = readFileSync(logPath, "utf8").slice(-SHOWN_LOG_CHARACTERS);
    return new Error(`The server ended with ${child.signalCode ?? child.exitCode}:\n${tail}`);
  }

  async function readUrl(): Promise<string> {
    assert(child.stdout);
    for await (const line of createInterface({ input: child.stdout })) {
      const url = /listening on (http\S+)/.exec(line)?.[1];
      if (url !== undefined) {
        return url;
      }
    }
    await exited;
    throw lastWords();
  }

  function assertRunning(): void {
    if (!child.connected) {
      throw lastWords();
    }
  }

  const url = await readUrl();
  child.stdout?.resume();
  return {
    url,
    async resident() {
      assertRunning();
      return measureResident(child.pid);
    },
    async liveBytes() {
      assertRunning();
      child.send("measure");
      const [bytes] = await once(child, "message");
      return Number(bytes);
    },
    async stop() {
      child.kill("SIGTERM");
      await exited;
    },
  };
}
