import { setTimeout as delay } from "node:timers/promises";

const ATTEMPTS = 600;
const INTERVAL_MS = 200;

/** Asks until nothing is outstanding. If it gives up, the error names what still was. */
export async function waitUntilNone(
  failure: string,
  listOutstanding: () => Promise<readonly string[]>,
): Promise<void> {
  let outstanding: readonly string[] = [];
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    outstanding = await listOutstanding();
    if (outstanding.length === 0) {
      return;
    }
    await delay(INTERVAL_MS);
  }
  throw new Error(`${failure}: ${outstanding.join(", ")}`);
}
