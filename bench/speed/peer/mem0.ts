import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { z } from "zod";
import { createProgress } from "../../../src/cli/output/progress.js";
import { printNote } from "../../../src/cli/output/terminal.js";
import { type Corpus, type Turn, turnsOf } from "../corpus/corpus.js";
import { measureResident } from "../load/footprint.js";
import { type LineProcess, startLineProcess } from "../load/line-process.js";
import type { Tally } from "../load/tally.js";
import type { DeploymentContext } from "../server/deployment.js";
import { fillOrCopy, keptPath } from "../server/kept-folder.js";

const PACKAGES = [
  "mem0ai==2.2.1",
  "qdrant-client==1.21.0",
  "sentence-transformers==6.3.0",
  "torch==2.16.0",
  "transformers==5.27.1",
];

const ROOT = new URL("./", import.meta.resolve("#package"));
const PROGRAM = fileURLToPath(new URL("bench/speed/peer/mem0_peer.py", ROOT));
const FILL_BATCH_TURNS = 100;

const replySchema = z.object({ count: z.number(), durationMs: z.number() });

interface PythonEnvironments {
  pythonEnvironment(name: string, contents: { packages: readonly string[] }): Promise<string>;
}

/** Mem0 as a library in a process of its own, which times each call itself. */
export interface Mem0 {
  readonly description: string;
  search(queries: readonly string[], tally: Tally): Promise<void>;
  /** In one call. */
  add(turns: readonly Turn[], tally: Tally): Promise<void>;
  residentBytes(): Promise<number>;
  close(): Promise<void>;
}

async function findPython(): Promise<string> {
  // The script is not compiled, so it is loaded from where it lies.
  const script = new URL("scripts/python-environment.js", ROOT).href;
  const { pythonEnvironment }: PythonEnvironments = await import(script);
  printNote("Starting Mem0. The first time, this installs several gigabytes under .cache/python.");
  return join(await pythonEnvironment("mem0", { packages: PACKAGES }), "python");
}

function addTurns(child: LineProcess, turns: readonly Turn[]) {
  return child.ask({ add: turns.map((turn) => turn.content) }, replySchema);
}

async function fill(child: LineProcess, corpus: Corpus, size: number): Promise<void> {
  const progress = createProgress();
  try {
    for (let start = 0; start < size; start += FILL_BATCH_TURNS) {
      const count = Math.min(FILL_BATCH_TURNS, size - start);
      await addTurns(child, turnsOf(corpus, { start, count }));
      progress.update("Adding to Mem0", start + count, size);
    }
  } finally {
    progress.clear();
    await child.close();
  }
}

/** Starts Mem0 with the corpus's first `size` turns. */
export async function startMem0(context: DeploymentContext, size: number): Promise<Mem0> {
  const { options, corpus } = context;
  const python = await findPython();
  const folder = join(context.scratchFolder, "mem0");
  const start = (): Promise<LineProcess> => startLineProcess(python, [PROGRAM, folder]);
  const kept = options.dataDir && keptPath(options.dataDir, `mem0-${size}`, corpus, size);
  await mkdir(folder);
  await fillOrCopy(folder, kept, async () => fill(await start(), corpus, size));

  const child = await start();
  const { count: held } = await child.ask({}, replySchema);
  if (held !== size) {
    await child.close();
    throw new Error(`it holds ${held} memories of ${size}`);
  }

  return {
    description: `${PACKAGES.join(", ")}; on qdrant-client's local mode, which is Python and no Qdrant server`,
    async search(queries, tally) {
      for (const query of queries) {
        const { count, durationMs } = await child.ask({ search: query }, replySchema);
        if (count > 0) {
          tally.addRound({ durationsMs: [durationMs], elapsedMs: durationMs });
        } else {
          tally.fail("no hits");
        }
      }
    },
    async add(turns, tally) {
      const { count, durationMs } = await addTurns(child, turns);
      if (count === turns.length) {
        tally.addRound({ durationsMs: [durationMs], elapsedMs: durationMs }, count);
      } else {
        tally.fail("not all stored");
      }
    },
    residentBytes: async () => (await measureResident(child.pid)).totalBytes,
    close: child.close,
  };
}
