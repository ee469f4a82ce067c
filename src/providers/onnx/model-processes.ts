import type { Embedder, EmbeddingPurpose, SketchedText, TokenVectors } from "../../spi/embedder.js";
import type { Logger } from "../../telemetry/logger.js";
import { expectReply, type LoadTask, type Task } from "./protocol.js";
import { SLICE_LIMITS, toSlices, toWindows } from "./slices.js";
import { startWorker } from "./worker.js";
import { createWorkerPool, type WorkerPool } from "./worker-pool.js";

export interface ModelProcessesOptions {
  readonly model: LoadTask;
  readonly documentWorkers: number;
  readonly logger: Logger;
}

/** An embedder's work, for a model whose files are at hand. */
export type ModelProcesses = Required<Omit<Embedder, "prepare">>;

/** Far more than a slice or a load takes. Documents run at low priority, and may be starved. */
const HANG_TIMEOUT_MS = { query: 20_000, document: 60_000 };
/** Bridges the pauses between an import's batches, and then gives each worker's memory back. */
const IDLE_TIMEOUT_MS = 30_000;

/** A pool of processes that hold a model. Those for documents run at low priority. */
export function createModelPool(
  { model, logger }: Pick<ModelProcessesOptions, "model" | "logger">,
  purpose: EmbeddingPurpose,
  maxWorkers: number,
): WorkerPool {
  return createWorkerPool({
    model,
    maxWorkers,
    logger,
    idleTimeoutMs: IDLE_TIMEOUT_MS,
    startWorker: () => startWorker({ purpose, logger, hangTimeoutMs: HANG_TIMEOUT_MS[purpose] }),
  });
}

/** Runs a model in child processes: one for queries alone, and others for the rest. */
export function createModelProcesses(options: ModelProcessesOptions): ModelProcesses {
  const pools = {
    query: createModelPool(options, "query", 1),
    document: createModelPool(options, "document", options.documentWorkers),
  };

  async function embed(
    texts: readonly string[],
    purpose: EmbeddingPurpose,
    signal: AbortSignal,
  ): Promise<Float32Array[]> {
    const slices = toSlices(texts, SLICE_LIMITS.embed);
    const tasks = slices.map((slice): Task => ({ kind: "embed", texts: slice }));
    const replies = await pools[purpose].run(tasks, signal);
    // An array arrives as a view of its whole message. A copy has a buffer of its own.
    return replies.flatMap((reply) =>
      expectReply("embed", reply).vectors.map((view) => view.slice()),
    );
  }

  async function embedSketched(
    texts: readonly string[],
    signal: AbortSignal,
  ): Promise<SketchedText[]> {
    const slices = toSlices(texts, SLICE_LIMITS.embed);
    const tasks = slices.map((slice): Task => ({ kind: "sketch", texts: slice }));
    const replies = await pools.document.run(tasks, signal);
    return replies
      .flatMap((reply) => expectReply("sketch", reply).sketches)
      .map((sketch) => ({ ...sketch, vector: sketch.vector.slice() }));
  }

  async function countTokens(texts: readonly string[], signal: AbortSignal): Promise<number[]> {
    const windows: string[] = [];
    const windowEnds = texts.map((text) => windows.push(...toWindows(text)));
    const slices = toSlices(windows, SLICE_LIMITS.count);
    const tasks = slices.map((slice): Task => ({ kind: "count", texts: slice }));
    const replies = await pools.document.run(tasks, signal);
    const counts = replies.flatMap((reply) => expectReply("count", reply).counts);
    return windowEnds.map((end, index) =>
      counts.slice(windowEnds[index - 1] ?? 0, end).reduce((sum, count) => sum + count, 0),
    );
  }

  async function embedTokens(text: string, signal: AbortSignal): Promise<TokenVectors> {
    const [reply] = await pools.query.run([{ kind: "tokens", text }], signal);
    const { words, vectors, pooled } = expectReply("tokens", reply);
    return { words, vectors: vectors.slice(), pooled: pooled.slice() };
  }

  async function close(): Promise<void> {
    await Promise.all([pools.query.close(), pools.document.close()]);
  }

  return { embed, countTokens, embedTokens, embedSketched, close };
}
