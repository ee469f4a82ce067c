import { setImmediate } from "node:timers/promises";

/** A step takes microseconds, so this many hold the event loop for a few milliseconds. */
const STEPS_PER_TURN = 1024;

/** Visits each item in order, and lets other work run now and then. */
export async function forEachPaced<Item>(
  items: Iterable<Item>,
  visit: (item: Item) => void,
): Promise<void> {
  let steps = 0;
  for (const item of items) {
    visit(item);
    steps++;
    if (steps % STEPS_PER_TURN === 0) {
      await setImmediate();
    }
  }
}

/** Gathers items into an array, and lets other work run now and then. */
export async function collectPaced<Item>(items: Iterable<Item>): Promise<Item[]> {
  const collected: Item[] = [];
  await forEachPaced(items, (item) => collected.push(item));
  return collected;
}
