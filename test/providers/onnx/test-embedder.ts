import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import type { OnnxContext } from "../../../src/providers/onnx/model-cache.js";
import { createOnnxEmbedder } from "../../../src/providers/onnx/onnx-embedder.js";
import { onnxOptionsSchema } from "../../../src/providers/onnx/options.js";
import type { Embedder, EmbeddingPurpose } from "../../../src/spi/embedder.js";
import { createLogger, type Logger } from "../../../src/telemetry/logger.js";
import { modelFolder } from "../../support/model.js";
import { outbound } from "../../support/outbound.js";

/** A signal that never aborts. */
export const signal = new AbortController().signal;

/** For `expect.poll`, whose own limit is too short for a crowded machine. */
export const PATIENTLY = { timeout: 60_000 };

export interface RecordedLog {
  readonly logger: Logger;
  readonly entries: { msg: string; purpose?: string; pid?: number }[];
  /** The processes started so far for a purpose, oldest first. */
  pids(purpose: EmbeddingPurpose): number[];
  latestPid(purpose: EmbeddingPurpose): number;
}

/** A logger whose entries can be read back. */
export function recordLog(): RecordedLog {
  const entries: RecordedLog["entries"] = [];
  const destination = { write: (line: string) => entries.push(JSON.parse(line)) };
  const logger = createLogger({ level: "debug", format: "json", destination });
  const pids = (purpose: EmbeddingPurpose): number[] =>
    entries.flatMap((entry) => (entry.purpose === purpose && entry.pid ? [entry.pid] : []));
  function latestPid(purpose: EmbeddingPurpose): number {
    const pid = pids(purpose).at(-1);
    if (pid === undefined) {
      throw new Error(`no ${purpose} process has started`);
    }
    return pid;
  }
  return { logger, entries, pids, latestPid };
}

export interface TestEmbedder extends RecordedLog {
  readonly embedder: Required<Embedder>;
}

/** An embedder that is closed when the test ends. */
export function createTestEmbedder(options: object, context?: Partial<OnnxContext>): TestEmbedder {
  const log = recordLog();
  const embedder = createOnnxEmbedder(onnxOptionsSchema.parse(options), {
    env: {},
    fetch: outbound.fetch,
    logger: log.logger,
    ...context,
  });
  onTestFinished(() => embedder.close());
  return { embedder, ...log };
}

/** The real model, prepared, and closed when the test ends. */
export async function startEmbedder(options: object = {}): Promise<TestEmbedder> {
  const started = createTestEmbedder({ model_dir: await modelFolder(), workers: 1, ...options });
  await started.embedder.prepare(signal);
  return started;
}

/** A folder that is removed when the test ends. */
export async function temporaryFolder(): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), "astrocyte-onnx-"));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  return folder;
}

/** A process's resident memory, which is zero once it has ended, reaped or not. */
export function residentKilobytes(pid: number): number {
  if (process.platform !== "linux") {
    return Number(spawnSync("ps", ["-o", "rss=", "-p", `${pid}`], { encoding: "utf8" }).stdout);
  }
  try {
    return Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1] ?? 0);
  } catch {
    return 0;
  }
}

/** Different paragraphs of two sentences each. */
export function paragraphs(count: number): string[] {
  return Array.from(
    { length: count },
    (_, index) => `Crate ${index} left the depot at dawn. It held ${index * 7} jars of honey.`,
  );
}
