import { describeError } from "../../errors/describe-error.js";
import { withTimeLimit } from "../../errors/time-limit.js";
import type { Reranker } from "../../spi/reranker.js";
import type { Logger } from "../../telemetry/logger.js";
import { findModelFiles } from "./model-files.js";
import { createModelPool } from "./model-processes.js";
import type { OnnxRerankerOptions } from "./options.js";
import { expectReply, type LoadTask, type Task } from "./protocol.js";
import { assertRuntimeInstalled } from "./runtime.js";
import { SLICE_LIMITS, toSlices } from "./slices.js";
import type { WorkerPool } from "./worker-pool.js";

/** How long a caller with no deadline waits for the model. The load itself goes on. */
const LOAD_WAIT_MS = 60_000;

/** Gives a pool a reason to start a process. */
const NO_WORK: Task = { kind: "score", query: "", texts: [] };

/**
 * Creates a reranker that runs a cross-encoder in processes of its own. After a failure to load,
 * the next call reads the folder again, so a model that is put right needs no restart.
 */
export function createOnnxReranker(
  options: OnnxRerankerOptions,
  logger: Logger,
): Required<Reranker> {
  const lifetime = new AbortController();
  let loading: Promise<WorkerPool> | undefined;

  async function load(): Promise<WorkerPool> {
    assertRuntimeInstalled();
    const files = await findModelFiles(options.model_dir);
    lifetime.signal.throwIfAborted();
    const model: LoadTask = { kind: "load-reranker", files, maxTokens: options.max_tokens };
    // At the priority of documents, it gives way to the embedding of other recalls' queries.
    const pool = createModelPool(
      { model, logger: logger.child({ model: "reranker" }) },
      "document",
      options.workers,
    );
    try {
      await pool.run([NO_WORK], lifetime.signal);
      return pool;
    } catch (error) {
      await pool.close();
      throw error;
    }
  }

  function loaded(): Promise<WorkerPool> {
    loading ??= load().catch((error: unknown) => {
      loading = undefined;
      lifetime.signal.throwIfAborted();
      throw new Error(`the reranker's model is not available: ${describeError(error)}`);
    });
    return loading;
  }

  return {
    warmUp(): void {
      loaded().catch((error: unknown) => {
        if (!lifetime.signal.aborted) {
          logger.error({ cause: describeError(error) }, "Thorough recalls will not be reranked");
        }
      });
    },

    async rerank(query, texts, signal): Promise<number[]> {
      const pool = await withTimeLimit(LOAD_WAIT_MS, signal, loaded);
      const slices = toSlices(texts, SLICE_LIMITS.embed);
      const tasks = slices.map((slice): Task => ({ kind: "score", query, texts: slice }));
      const replies = await pool.run(tasks, signal);
      return replies.flatMap((reply) => expectReply("score", reply).scores);
    },

    async close(): Promise<void> {
      lifetime.abort(new Error("the reranker is closed"));
      const pool = await loading?.catch(() => undefined);
      await pool?.close();
    },
  };
}
