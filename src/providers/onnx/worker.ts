import { fork } from "node:child_process";
import { createRequire } from "node:module";
import { constants, getPriority, setPriority } from "node:os";
import { describeError } from "../../errors/describe-error.js";
import type { EmbeddingPurpose } from "../../spi/embedder.js";
import type { Logger } from "../../telemetry/logger.js";
import type { LoadTask, Reply, Task } from "./protocol.js";

export interface WorkerOptions {
  readonly purpose: EmbeddingPurpose;
  readonly logger: Logger;
  /** How long one message may take before the process is taken to be hung, and is killed. */
  readonly hangTimeoutMs: number;
}

/** A handle on one model process. */
export interface Worker {
  /** Sends a message behind any others. Rejects if the process ends first. */
  send(task: LoadTask | Task): Promise<Reply>;
  /** Resolves with the reason once the process has ended. */
  readonly ended: Promise<Error>;
  /** Kills the process, which holds nothing worth saving, and waits for its end. */
  stop(): Promise<void>;
}

/** What Node and a native library may need in order to load. The rest may hold secrets. */
const INHERITED_VARIABLES = [
  "PATH",
  "SystemRoot",
  "LD_LIBRARY_PATH",
  "DYLD_LIBRARY_PATH",
  "NODE_PATH",
];

/** Enough of a crash's last words to show its cause. */
const STDERR_TAIL_LENGTH = 500;

function lowerPriority(pid: number, logger: Logger): void {
  const { PRIORITY_BELOW_NORMAL, PRIORITY_LOW } = constants.priority;
  try {
    setPriority(pid, Math.min(PRIORITY_LOW, getPriority() + PRIORITY_BELOW_NORMAL));
  } catch (error) {
    logger.warn({ cause: describeError(error) }, "Imports will compete with queries for the CPU");
  }
}

/** Starts a model process. */
export function startWorker({ purpose, logger, hangTimeoutMs }: WorkerOptions): Worker {
  const child = fork(createRequire(import.meta.url).resolve("#embedding-process"), {
    serialization: "advanced",
    execArgv: [],
    env: Object.fromEntries(INHERITED_VARIABLES.map((name) => [name, process.env[name]])),
    stdio: ["ignore", "ignore", "pipe", "ipc"],
  });
  const waiting: { resolve(reply: Reply): void; reject(error: Error): void }[] = [];
  let watchdog: NodeJS.Timeout | undefined;
  let stderrTail = "";
  let fault: string | undefined;
  let loss: Error | undefined;

  function kill(reason: string): void {
    fault ??= reason;
    child.kill("SIGKILL");
  }

  function watchOldestMessage(): void {
    clearTimeout(watchdog);
    if (waiting.length > 0) {
      watchdog = setTimeout(kill, hangTimeoutMs, `gave no answer for ${hangTimeoutMs / 1000} s`);
    }
  }

  const ended = new Promise<Error>((resolve) => {
    child.once("close", (code, signal) => {
      clearTimeout(watchdog);
      const how = fault ?? `ended with ${signal ?? `exit code ${code}`}`;
      loss = new Error(`the model process ${how} ${stderrTail}`.trim());
      resolve(loss);
      for (const message of waiting.splice(0)) {
        message.reject(loss);
      }
    });
  });
  child.on("error", (error) => kill(`failed: ${error.message}`));
  child.on("message", (reply: Reply) => {
    waiting.shift()?.resolve(reply);
    watchOldestMessage();
  });
  child.stderr?.setEncoding("utf8").on("data", (text: string) => {
    stderrTail = (stderrTail + text).slice(-STDERR_TAIL_LENGTH);
  });
  if (purpose === "document" && child.pid !== undefined) {
    lowerPriority(child.pid, logger);
  }
  logger.debug({ purpose, pid: child.pid }, "Started a model process");

  function send(task: LoadTask | Task): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (loss !== undefined) {
        throw loss;
      }
      waiting.push({ resolve, reject });
      if (waiting.length === 1) {
        watchOldestMessage();
      }
      // A write fails only when the process is ending, and its end says more about why.
      if (child.connected) {
        child.send(task, () => {});
      }
    });
  }

  async function stop(): Promise<void> {
    kill("was stopped");
    await ended;
  }

  return { send, ended, stop };
}
