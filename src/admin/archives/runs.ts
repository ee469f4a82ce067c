export interface RunLimits<Item> {
  readonly items: number;
  readonly size: number;
  sizeOf(item: Item): number;
}

/** Splits items, in order, into runs within the limits. One that is over the size goes alone. */
export function toRuns<Item>(items: readonly Item[], limits: RunLimits<Item>): Item[][] {
  const runs: Item[][] = [];
  let size = 0;
  for (const item of items) {
    const run = runs.at(-1);
    const added = limits.sizeOf(item);
    if (run === undefined || run.length >= limits.items || size + added > limits.size) {
      runs.push([item]);
      size = added;
    } else {
      run.push(item);
      size += added;
    }
  }
  return runs;
}
