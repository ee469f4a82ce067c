import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { cp, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import type { Corpus } from "../corpus/corpus.js";

const SAMPLED_TURNS = 200;

/** Where `--data-dir` keeps a store of the corpus's first turns. Other texts get another name. */
export function keptPath(dataDir: string, name: string, corpus: Corpus, turns: number): string {
  const hash = createHash("sha256").update(corpus.description);
  for (let index = 0; index < turns; index += Math.ceil(turns / SAMPLED_TURNS)) {
    hash.update(JSON.stringify(corpus.turn(index)));
  }
  return join(dataDir, `${name}-${hash.digest("hex").slice(0, 8)}`);
}

/**
 * Fills `folder`, or copies what an earlier run kept. Measurements run on the copy, so that what
 * one run's recalls teach a bank is not there in the next.
 */
export async function fillOrCopy(
  folder: string,
  kept: string | undefined,
  fill: () => Promise<void>,
): Promise<void> {
  if (kept !== undefined && existsSync(kept)) {
    await cp(kept, folder, { recursive: true });
    return;
  }
  await fill();
  if (kept !== undefined) {
    const partial = `${kept}.part`;
    await rm(partial, { recursive: true, force: true });
    await cp(folder, partial, { recursive: true });
    await rename(partial, kept);
  }
}
