import {
  RerankerService,
  RerankRequestSchema,
} from "../../../gen/astrocyte/plugin/v1/reranker_pb.js";
import type { Reranker } from "../../spi/reranker.js";
import { messageSize, splitIntoBatches, textSize } from "./batches.js";
import { checkReply } from "./failure.js";
import type { Plugin } from "./plugin.js";

/** Like every adapter, it leaves the plugin open, since other kinds may share it. */
export function createPluginReranker(plugin: Plugin): Reranker {
  const client = plugin.client(RerankerService);
  return {
    async rerank(query, allTexts, signal) {
      const { limits } = await plugin.describe(signal, "reranker");
      const fixedBytes = messageSize(RerankRequestSchema, { query });
      const allScores: number[] = [];
      for (const texts of splitIntoBatches(allTexts, { limits, sizeOf: textSize, fixedBytes })) {
        const { scores } = await client.rerank({ query, texts }, { signal });
        const counts = `${scores.length} scores for ${texts.length} texts`;
        checkReply(plugin, scores.length === texts.length, counts);
        checkReply(plugin, scores.every(Number.isFinite), "a score that is not finite");
        allScores.push(...scores);
      }
      return allScores;
    },
    async close() {},
  };
}
