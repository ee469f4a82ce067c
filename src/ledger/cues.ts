/** What is kept of a query, to know it again. Its words are there only as digests. */
export interface Cue {
  /** The same for the same words about the same days. */
  readonly id: string;
  /** In the query's order. Empty for a query so long that only `id` counts. */
  readonly terms: readonly string[];
  /** The terms that no paraphrase changes, such as names and numbers. */
  readonly anchors: readonly string[];
  /** Stands for the days that it names, and for words such as "not" and "before". */
  readonly frame: string;
  /** The persons that its pronouns stand for. */
  readonly persons: readonly string[];
  /** Its question words. */
  readonly asks: readonly string[];
  /** Absent when there was no model. */
  readonly embedding?: { readonly model: string; readonly vector: Float32Array } | undefined;
}

type StoredCue = Omit<Cue, "embedding"> & { embedding?: { model: string; bytes: string } };

const INT8_MAX = 127;

/** A byte for each dimension moves a cosine by less than 0.001, and every recall stores one. */
function toBytes(vector: Float32Array): string {
  const largest = vector.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const bytes = new Int8Array(vector.map((value) => Math.round((value * INT8_MAX) / largest)));
  return Buffer.from(bytes.buffer).toString("base64");
}

function toVector(bytes: string): Float32Array {
  const values = new Float32Array(new Int8Array(Buffer.from(bytes, "base64")));
  const length = Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
  return values.map((value) => value / length);
}

export function packCue({ embedding, ...digests }: Cue): string {
  const stored: StoredCue = {
    ...digests,
    embedding: embedding && { model: embedding.model, bytes: toBytes(embedding.vector) },
  };
  return JSON.stringify(stored);
}

export function unpackCue(json: string): Cue {
  const { embedding, ...digests }: StoredCue = JSON.parse(json);
  return {
    ...digests,
    embedding: embedding && { model: embedding.model, vector: toVector(embedding.bytes) },
  };
}
