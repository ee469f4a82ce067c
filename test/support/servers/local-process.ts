import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";

/** Only stops a hang: a JVM on a busy machine can take a minute. */
const START_TIMEOUT_MS = 110_000;
const POLL_INTERVAL_MS = 100;
const KEPT_OUTPUT_CHARACTERS = 8_000;

/**
 * Ends the process `$1` unless a line arrives first. Its input closes when the test process dies,
 * even by SIGKILL, which no exit handler would see.
 */
const WATCHDOG_SCRIPT = 'read -r released || kill -KILL "$1"';

export interface ProcessOptions {
  readonly command: string;
  readonly args: readonly string[];
  /** Added to this process's environment. */
  readonly env?: NodeJS.ProcessEnv;
  readonly cwd?: string;
  readonly uid?: number;
  readonly gid?: number;
  /** Polled with the latest output. Throwing counts as not ready. */
  isReady(output: string): boolean | Promise<boolean>;
}

export interface LocalProcess {
  /** Sends a signal that ends it, by default SIGKILL, and waits until it has gone. */
  kill(signal?: NodeJS.Signals): Promise<void>;
}

/** Where the install scripts put each server, in a sub-folder `NAME-VERSION`. */
export function serversFolder(): string {
  return process.env.ASTROCYTE_TEST_SERVERS_DIR || join(tmpdir(), "astrocyte-test-servers");
}

/** A loopback port that nothing listens on at this moment. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const address = server.address();
  await once(server.close(), "close");
  if (address === null || typeof address === "string") {
    throw new Error("The listener has no port.");
  }
  return address.port;
}

/** Starts a server that cannot outlive this process, and waits until it is ready. */
export async function startProcess(options: ProcessOptions): Promise<LocalProcess> {
  const { command, args, cwd, uid, gid } = options;
  const env = { ...process.env, ...options.env };
  const child = spawn(command, args, { env, cwd, uid, gid, stdio: ["ignore", "pipe", "pipe"] });
  await once(child, "spawn");

  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text: string) => {
      output = (output + text).slice(-KEPT_OUTPUT_CHARACTERS);
    });
  }

  const watchdog = spawn("sh", ["-c", WATCHDOG_SCRIPT, "watchdog", String(child.pid)], {
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  let hasExited = false;
  const exit = once(child, "exit").then(() => {
    hasExited = true;
    watchdog.stdin.end("\n");
  });

  async function kill(signal: NodeJS.Signals = "SIGKILL"): Promise<void> {
    child.kill(signal);
    await exit;
  }

  async function isReady(): Promise<boolean> {
    try {
      return await options.isReady(output);
    } catch {
      return false;
    }
  }

  const deadline = Date.now() + START_TIMEOUT_MS;
  while (!(await isReady())) {
    if (hasExited || Date.now() > deadline) {
      const problem = hasExited ? "ended before it was ready" : "did not become ready";
      await kill();
      throw new Error(`${command} ${problem}. Its last output:\n${output}`);
    }
    await delay(POLL_INTERVAL_MS);
  }
  return { kill };
}
