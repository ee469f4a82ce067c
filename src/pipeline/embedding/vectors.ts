/** The cosine of two unit vectors. */
export function dot(left: Float32Array, right: Float32Array): number {
  let sum = 0;
  for (let index = 0; index < left.length; index++) {
    sum += (left[index] ?? 0) * (right[index] ?? 0);
  }
  return sum;
}

/** Scales a provider's vector to length 1, and refuses one that would poison an index. */
export function toUnitVector(vector: Float32Array, dimensions: number): Float32Array {
  if (vector.length !== dimensions) {
    throw new Error(`The embedder returned ${vector.length} dimensions instead of ${dimensions}`);
  }
  const length = Math.sqrt(dot(vector, vector));
  if (!Number.isFinite(length) || length === 0) {
    throw new Error("The embedder returned a vector that is zero or not finite");
  }
  return vector.map((value) => value / length);
}

/** The unit vector in the direction of a weighted sum, or undefined if that sum is zero. */
export function weightedDirection(
  vectors: readonly Float32Array[],
  weights: readonly number[],
): Float32Array | undefined {
  const sum = new Float32Array(vectors[0]?.length ?? 0);
  for (const [row, vector] of vectors.entries()) {
    const weight = weights[row] ?? 0;
    for (let index = 0; weight !== 0 && index < sum.length; index++) {
      sum[index] = (sum[index] ?? 0) + weight * (vector[index] ?? 0);
    }
  }
  return dot(sum, sum) > 0 ? toUnitVector(sum, sum.length) : undefined;
}

/** The direction of the mean of some vectors. Empty if they cancel out. */
export function meanDirection(vectors: readonly Float32Array[]): Float32Array {
  const weights = vectors.map(() => 1);
  return weightedDirection(vectors, weights) ?? new Float32Array(0);
}

/** The cosine between a query and the nearest of a text's chunks. */
export function bestCosine(query: Float32Array, chunks: readonly Float32Array[]): number {
  let best = -1;
  for (const chunk of chunks) {
    best = Math.max(best, dot(query, chunk));
  }
  return best;
}
