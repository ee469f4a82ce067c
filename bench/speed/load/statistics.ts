/** By nearest rank, so it is always one of the values. Undefined when there are none. */
export function percentile(values: readonly number[], percent: number): number | undefined {
  const sorted = values.toSorted((first, second) => first - second);
  return sorted[Math.max(0, Math.ceil((percent * sorted.length) / 100) - 1)];
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** The slope of the least-squares line. Undefined unless the points differ in x. */
export function slope(points: readonly (readonly [x: number, y: number])[]): number | undefined {
  const meanX = sum(points.map(([x]) => x)) / points.length;
  const spread = sum(points.map(([x]) => (x - meanX) ** 2));
  return spread > 0 ? sum(points.map(([x, y]) => (x - meanX) * y)) / spread : undefined;
}
