import { describeError } from "../errors/describe-error.js";
import type { MemoryDraft } from "../ledger/records.js";
import type { CategorySettings } from "../pipeline/embedding/classifier.js";
import type { DocumentEmbedding } from "../pipeline/embedding/ready-model.js";
import type { MemoryDependencies } from "./dependencies.js";
import type { Call } from "./use-cases.js";

/** The outbox target that embeds later whatever could not be embedded now. */
export const SEMANTIC_TARGET = "semantic";

/** Embeds drafts ahead of their transaction. Gives undefined if the model fails: they are stored anyway. */
export async function embedDrafts(
  { models, logger }: Pick<MemoryDependencies, "models" | "logger">,
  drafts: readonly MemoryDraft[],
  call: Call,
  categories: CategorySettings,
): Promise<DocumentEmbedding[] | undefined> {
  if (models === undefined || drafts.length === 0) {
    return [];
  }
  const model = models.current();
  if (model === undefined) {
    return undefined;
  }
  try {
    const classify = await model.classifierFor(categories, call.signal);
    const results = await model.embedDocuments(drafts, call.signal);
    return results.map(({ embedding }) => ({ embedding, category: classify(embedding) }));
  } catch (error) {
    call.signal.throwIfAborted();
    logger.warn(
      { request_id: call.requestId, cause: describeError(error) },
      "Could not embed. The memories are stored, and will be embedded later",
    );
    return undefined;
  }
}
