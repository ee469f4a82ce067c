import { z } from "zod";
import { invalidField } from "../../../errors/service-error.js";
import type { Embedding } from "../../../ledger/records.js";
import { digest } from "../../../pipeline/digest.js";
import { dot } from "../../../pipeline/embedding/vectors.js";
import type { EmbeddingModel } from "../../../spi/embedder.js";
import { countField } from "./parse-line.js";

/** Far more than rounding to 32 bits moves a unit vector's squared length. */
const LENGTH_TOLERANCE = 1e-3;

export const embeddingSchema = z.object({
  model: z.string(),
  text_digest: z.string(),
  chunks: z
    .array(
      z.object({
        start: countField,
        end: countField,
        vector: z.string(),
        signs: z.string().optional(),
      }),
    )
    .min(1),
});

export type WrittenEmbedding = z.output<typeof embeddingSchema>;

export function toBase64({ buffer, byteOffset, byteLength }: ArrayBufferView): string {
  return Buffer.from(buffer, byteOffset, byteLength).toString("base64");
}

export function writeEmbedding(embedding: Embedding, text: string): WrittenEmbedding {
  const vectors = embedding.vectors.map(toBase64);
  const signs = embedding.signs?.map(toBase64);
  return {
    model: embedding.model,
    text_digest: digest(text),
    chunks: embedding.spans.map(({ start, end }, index) => ({
      start,
      end,
      vector: vectors[index] ?? "",
      signs: signs?.[index],
    })),
  };
}

/** Refuses a vector that would poison an index. */
export function readVector(base64: string, field: string, dimensions?: number): Float32Array {
  // The copy starts at an offset that floats can start at.
  const { buffer } = new Uint8Array(Buffer.from(base64, "base64"));
  const length = buffer.byteLength / Float32Array.BYTES_PER_ELEMENT;
  if (!Number.isInteger(length) || length !== (dimensions ?? length)) {
    throw invalidField(field, `must be ${dimensions ?? "whole"} 32-bit floats in base64`);
  }
  const vector = new Float32Array(buffer);
  if (!(Math.abs(dot(vector, vector) - 1) < LENGTH_TOLERANCE)) {
    throw invalidField(field, "must be a vector of length 1");
  }
  return vector;
}

/**
 * Gives undefined for vectors of another model, or of another text than the one to be stored. So
 * none outlives a redaction, be it a barrier's or one made in the file.
 */
export function readEmbedding(
  written: WrittenEmbedding,
  text: string,
  model: EmbeddingModel | undefined,
): Embedding | undefined {
  if (written.model !== model?.id || written.text_digest !== digest(text)) {
    return undefined;
  }
  const rowBytes = Math.ceil(model.dimensions / 8);
  const chunks = written.chunks.map(({ start, end, ...chunk }, index) => {
    const field = `vectors.chunks[${index}]`;
    const signs = Buffer.from(chunk.signs ?? "", "base64");
    if (start >= end || end > text.length) {
      throw invalidField(field, "must have a start and an end within the text");
    }
    if (signs.length % rowBytes !== 0) {
      throw invalidField(`${field}.signs`, `must be rows of ${rowBytes} bytes in base64`);
    }
    const vector = readVector(chunk.vector, `${field}.vector`, model.dimensions);
    return { span: { start, end }, vector, signs };
  });
  const hasSigns = written.chunks.every(({ signs }) => signs !== undefined);
  return {
    model: model.id,
    spans: chunks.map(({ span }) => span),
    vectors: chunks.map(({ vector }) => vector),
    signs: hasSigns ? chunks.map(({ signs }) => signs) : undefined,
  };
}
