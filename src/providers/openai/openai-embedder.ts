import type { EmbeddingCreateParams } from "openai/resources/embeddings";
import { z } from "zod";
import type { Embedder, EmbeddingModel } from "../../spi/embedder.js";
import { truncateToTokens } from "../../text/token-estimate.js";
import { type Exchange, startExchange } from "../endpoint/exchange.js";
import { EndpointProblem, parameter } from "../endpoint/failure.js";
import type { Transport } from "../endpoint/sdk-client.js";
import { createSender } from "../endpoint/sender.js";
import { createClient, rethrow } from "./client.js";
import type { OpenaiEmbedderOptions } from "./options.js";

/** OpenAI refuses a request whose inputs add up to more than 300,000 tokens. */
const MAX_BATCH_TOKENS = 250_000;

/** Embedded once, to learn the model's dimensions. */
const PROBE_TEXT = "Astrocyte";

const replySchema = z.object({
  data: z.array(z.object({ index: z.int().nullish(), embedding: z.array(z.number()).min(1) })),
});

function toBody(
  texts: readonly string[],
  options: OpenaiEmbedderOptions,
  rejected: ReadonlySet<string>,
): EmbeddingCreateParams {
  return {
    model: options.model,
    // Endpoints refuse the whole batch for one text that is too long, malformed or empty.
    input: texts.map((text) => truncateToTokens(text, options.max_tokens).toWellFormed() || " "),
    // Otherwise the SDK asks for base64, which many servers ignore.
    encoding_format: "float",
    dimensions: rejected.has("dimensions") ? undefined : options.dimensions,
  };
}

function toVectors(reply: unknown, count: number): Float32Array[] {
  const { data } = replySchema.parse(reply);
  if (data.length !== count) {
    throw new EndpointProblem(`sent ${data.length} vectors for ${count} texts`);
  }
  const byIndex = new Map(data.map((item, position) => [item.index ?? position, item.embedding]));
  return data.map((_, index) => {
    const embedding = byIndex.get(index);
    if (embedding === undefined) {
      throw new EndpointProblem(`sent no vector with index ${index}`);
    }
    return Float32Array.from(embedding);
  });
}

/** Creates an embedder behind any endpoint that speaks OpenAI's embeddings protocol. */
export function createOpenaiEmbedder(
  options: OpenaiEmbedderOptions,
  transport: Transport,
): Embedder {
  const client = createClient(options, transport);
  const negotiable = options.dimensions === undefined ? [] : [parameter("dimensions")];
  const send = createSender();
  const mostTexts = Math.max(1, Math.floor(MAX_BATCH_TOKENS / options.max_tokens));
  const batchSize = Math.min(options.batch_size, mostTexts);
  const pending = new Set<Exchange>();
  let isClosed = false;

  async function embedBatch(
    texts: readonly string[],
    signal: AbortSignal,
  ): Promise<Float32Array[]> {
    if (isClosed) {
      throw new Error("the embedder is closed");
    }
    const exchange = startExchange(options, signal);
    pending.add(exchange);
    try {
      const response = await send(exchange, {
        maxRetries: options.max_retries,
        negotiable,
        attempt: (rejected) =>
          client.embeddings
            .create(toBody(texts, options, rejected), { signal: exchange.signal })
            .asResponse()
            .catch(rethrow),
      });
      return toVectors(await exchange.withinTimeout(response.json()), texts.length);
    } catch (error) {
      throw exchange.explain(error);
    } finally {
      pending.delete(exchange);
      exchange.close();
    }
  }

  return {
    async prepare(signal): Promise<EmbeddingModel> {
      const [probe] = await embedBatch([PROBE_TEXT], signal);
      const dimensions = probe?.length ?? 0;
      if (options.dimensions !== undefined && options.dimensions !== dimensions) {
        throw new Error(
          `${options.model} gives ${dimensions} dimensions, but dimensions is set to ${options.dimensions}`,
        );
      }
      const id = `openai:${options.model}:${dimensions}`;
      return { id, dimensions, maxTokens: options.max_tokens };
    },

    async embed(texts, _purpose, signal): Promise<Float32Array[]> {
      const vectors: Float32Array[] = [];
      for (let start = 0; start < texts.length; start += batchSize) {
        vectors.push(...(await embedBatch(texts.slice(start, start + batchSize), signal)));
      }
      return vectors;
    },

    async close(): Promise<void> {
      isClosed = true;
      for (const exchange of pending) {
        exchange.close();
      }
    },
  };
}
