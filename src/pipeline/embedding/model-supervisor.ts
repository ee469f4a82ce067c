import { setTimeout as sleep } from "node:timers/promises";
import { describeError } from "../../errors/describe-error.js";
import type { Embedder } from "../../spi/embedder.js";
import type { Logger } from "../../telemetry/logger.js";
import { prepareModel, type ReadyModel } from "./ready-model.js";

/** Soon at first, for a dependency that is still starting, then seldom enough to be polite. */
const FIRST_RETRY_MS = 500;
const MAX_RETRY_MS = 30_000;

/** The embedding model, which the service can run without. */
export interface ModelSource {
  /** Undefined while the model cannot be had. */
  current(): ReadyModel | undefined;
  /** Throws the reason when the model cannot be had. */
  require(): ReadyModel;
}

export interface ModelSupervisor extends ModelSource {
  /** Keeps trying to prepare the model, and resolves after the first try, whatever came of it. */
  start(): Promise<void>;
  close(): Promise<void>;
}

export function createModelSupervisor(embedder: Embedder, logger: Logger): ModelSupervisor {
  const stopping = new AbortController();
  let model: ReadyModel | undefined;
  let problem = "it is still loading";
  let running = Promise.resolve();

  async function attempt(): Promise<void> {
    try {
      model = await prepareModel(embedder, stopping.signal);
      logger.info(
        { model: model.id, dimensions: model.dimensions },
        "The embedding model is ready",
      );
    } catch (error) {
      const cause = describeError(error);
      if (cause !== problem && !stopping.signal.aborted) {
        logger.warn(
          { cause },
          "The embedding model is unavailable. Recall uses keywords until it can be loaded",
        );
      }
      problem = cause;
    }
  }

  async function retry(): Promise<void> {
    let delayMs = FIRST_RETRY_MS;
    while (model === undefined && (await sleep(delayMs, true, stopping).catch(() => false))) {
      await attempt();
      delayMs = Math.min(delayMs * 2, MAX_RETRY_MS);
    }
  }

  return {
    current: () => model,
    require() {
      if (model === undefined) {
        throw new Error(`The embedding model is unavailable: ${problem}`);
      }
      return model;
    },
    start() {
      const first = attempt();
      running = first.then(retry);
      return first;
    },
    async close() {
      stopping.abort();
      await embedder.close();
      await running;
    },
  };
}
