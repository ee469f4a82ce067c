/** The cosine of two unit vectors. Four sums keep the processor from waiting on each addition. */
export function dot(left: Float32Array, right: Float32Array): number {
  const length = Math.min(left.length, right.length);
  let first = 0;
  let second = 0;
  let third = 0;
  let fourth = 0;
  let index = 0;
  for (; index + 3 < length; index += 4) {
    first += (left[index] ?? 0) * (right[index] ?? 0);
    second += (left[index + 1] ?? 0) * (right[index + 1] ?? 0);
    third += (left[index + 2] ?? 0) * (right[index + 2] ?? 0);
    fourth += (left[index + 3] ?? 0) * (right[index + 3] ?? 0);
  }
  for (; index < length; index++) {
    first += (left[index] ?? 0) * (right[index] ?? 0);
  }
  return first + second + third + fourth;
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
  const unit = new Float32Array(dimensions);
  for (let index = 0; index < dimensions; index++) {
    unit[index] = (vector[index] ?? 0) / length;
  }
  return unit;
}

function directionOf(sum: Float32Array): Float32Array | undefined {
  return dot(sum, sum) > 0 ? toUnitVector(sum, sum.length) : undefined;
}

function addScaled(sum: Float32Array, vector: Float32Array, weight: number): void {
  const length = Math.min(sum.length, vector.length);
  for (let index = 0; index < length; index++) {
    sum[index] = (sum[index] ?? 0) + weight * (vector[index] ?? 0);
  }
}

/** The unit vector in the direction of a weighted sum, or undefined if that sum is zero. */
export function weightedDirection(
  vectors: readonly Float32Array[],
  weights: readonly number[],
): Float32Array | undefined {
  const sum = new Float32Array(vectors[0]?.length ?? 0);
  for (const [row, vector] of vectors.entries()) {
    const weight = weights[row] ?? 0;
    if (weight !== 0) {
      addScaled(sum, vector, weight);
    }
  }
  return directionOf(sum);
}

/** The direction of the mean of some vectors. Empty if they cancel out. */
export function meanDirection(vectors: readonly Float32Array[]): Float32Array {
  const sum = new Float32Array(vectors[0]?.length ?? 0);
  const zeros = new Float32Array(sum.length);
  // Four at a time, since most of the work is in writing the sum.
  for (let row = 0; row < vectors.length; row += 4) {
    const first = vectors[row] ?? zeros;
    const second = vectors[row + 1] ?? zeros;
    const third = vectors[row + 2] ?? zeros;
    const fourth = vectors[row + 3] ?? zeros;
    for (let index = 0; index < sum.length; index++) {
      const pair = (first[index] ?? 0) + (second[index] ?? 0);
      sum[index] = (sum[index] ?? 0) + pair + ((third[index] ?? 0) + (fourth[index] ?? 0));
    }
  }
  return directionOf(sum) ?? new Float32Array(0);
}

/** The cosine between a query and the nearest of a text's chunks. */
export function bestCosine(query: Float32Array, chunks: readonly Float32Array[]): number {
  let best = -1;
  for (const chunk of chunks) {
    best = Math.max(best, dot(query, chunk));
  }
  return best;
}
