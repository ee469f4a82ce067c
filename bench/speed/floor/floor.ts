import assert from "node:assert";
import { fileURLToPath } from "node:url";
import { z } from "zod";
import type { ModelFiles } from "../../../src/providers/onnx/model-files.js";
import { measureResident } from "../load/footprint.js";
import { type LineProcess, startLineProcess } from "../load/line-process.js";
import { times } from "../load/loops.js";
import { sum } from "../load/statistics.js";
import type { TimedRound } from "../load/tally.js";

const PROGRAM = fileURLToPath(new URL("floor-process.js", import.meta.url));
const durationsSchema = z.array(z.number());

/** The bare model, in as many processes as the server embeds documents with. */
export interface Floor {
  /** In one process, as the server embeds queries. */
  embedInTurn(texts: readonly string[]): Promise<TimedRound>;
  /** Shared among all the processes. */
  embedSideBySide(texts: readonly string[]): Promise<TimedRound>;
  /** Of one process. */
  residentBytes(): Promise<number>;
  close(): Promise<void>;
}

async function embed(child: LineProcess, texts: readonly string[]): Promise<TimedRound> {
  const durationsMs = await child.ask(texts, durationsSchema);
  return { durationsMs, elapsedMs: sum(durationsMs) };
}

export async function startFloor(files: ModelFiles, workers: number): Promise<Floor> {
  const args = [PROGRAM, files.tokenizer.path, files.weights.path];
  const children = await Promise.all(
    times(workers, () => startLineProcess(process.execPath, args)),
  );
  await Promise.all(children.map((child) => embed(child, ["ready"])));
  const [first] = children;
  assert(first);

  async function embedSideBySide(texts: readonly string[]): Promise<TimedRound> {
    const shares = await Promise.all(
      children.map((child, worker) => {
        const share = texts.filter((_, index) => index % workers === worker);
        return embed(child, share);
      }),
    );
    // The mean of the processes' times, as if the work had been shared perfectly.
    const durationsMs = shares.flatMap((share) => share.durationsMs);
    return { durationsMs, elapsedMs: sum(durationsMs) / workers };
  }

  return {
    embedInTurn: (texts) => embed(first, texts),
    embedSideBySide,
    residentBytes: async () => (await measureResident(first.pid)).ownBytes,
    async close() {
      await Promise.all(children.map((child) => child.close()));
    },
  };
}
