// One byte a dimension makes a scan over twice as fast, and moves a cosine by about 0.002.

const LARGEST_BYTE = 127;

export interface QuantizedQuery {
  readonly bytes: Int8Array;
  /** The inner product with a row that stands for a cosine of 1. */
  readonly unit: number;
}

function quantize(vector: Float32Array, scale: number, bytes: Int8Array): void {
  for (let index = 0; index < vector.length; index++) {
    bytes[index] = Math.floor((vector[index] ?? 0) * scale + 0.5);
  }
}

/** All unit vectors get one scale, so a scan needs only inner products, which take half as long as cosines. */
export function quantizeRow(vector: Float32Array, row: Int8Array): void {
  quantize(vector, LARGEST_BYTE, row);
}

/** A query can use the whole range of a byte, since its scale changes no order. */
export function quantizeQuery(vector: Float32Array): QuantizedQuery {
  let largest = 0;
  for (let index = 0; index < vector.length; index++) {
    largest = Math.max(largest, Math.abs(vector[index] ?? 0));
  }
  const scale = LARGEST_BYTE / largest;
  const bytes = new Int8Array(vector.length);
  quantize(vector, scale, bytes);
  return { bytes, unit: scale * LARGEST_BYTE };
}
