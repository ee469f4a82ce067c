// Measures what spreading, Feedback and repeated recalls do to recall. docs/learning.md has the method.
// Usage: node dist/bench/learning.js DATA_DIR FILE...
import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readBanks } from "../src/cli/eval/read-banks.js";
import { decodeText } from "../src/text/decode.js";
import { type Pupil, type Task, withPupil } from "./pupil.js";
import { HITS } from "./ranking-examples.js";
import { percentBySet, type Scored } from "./score-examples.js";

const TOP = 3;
const REPEATS = 3;

const [dataDir = "", ...files] = process.argv.slice(2);
if (files.length === 0) {
  console.error("The arguments are DATA_DIR FILE...");
  process.exit(2);
}

/** Runs an experiment on a copy of the data, so that it teaches the others nothing. */
async function onCopy(experiment: (folder: string) => Promise<void>): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "astrocyte-learning-"));
  try {
    cpSync(dataDir, folder, { recursive: true });
    await experiment(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const rows: Record<string, Record<string, number>> = {};

/** Adds a row: the share of each task's evidence in the first `count` hits, of as much as could be there. */
async function measure(
  name: string,
  pupil: Pupil,
  tasks: readonly Task[],
  count = HITS,
): Promise<void> {
  const scored: Scored[] = [];
  for (const task of tasks) {
    const { labels } = await pupil.ask(task, { readOnly: true });
    const found = labels.slice(0, count).filter((label) => task.evidence.includes(label)).length;
    const possible = count === HITS ? task.evidence.length : Math.min(count, task.evidence.length);
    scored.push({ set: task.set, recall: found / possible });
  }
  rows[name] = percentBySet(scored);
  console.error(name, rows[name]);
}

const banks = files.flatMap((name) => readBanks({ name, text: decodeText(readFileSync(name)) }));
const tasks = await withPupil({ data_dir: dataDir }, (pupil) => pupil.study(banks));
const taught = tasks.filter((_, index) => index % 2 === 0);
const untaught = tasks.filter((_, index) => index % 2 === 1);

await withPupil({ data_dir: dataDir, recall_max_depth: 0 }, (pupil) =>
  measure("Recall@10, spreading off", pupil, tasks),
);
await withPupil({ data_dir: dataDir }, (pupil) => measure("Recall@10, spreading on", pupil, tasks));

await onCopy((folder) =>
  withPupil({ data_dir: folder }, async (pupil) => {
    await measure("Top 3 of the taught half, before", pupil, taught, TOP);
    await measure("Recall@10 of the other half, before", pupil, untaught);
    for (const task of taught) {
      await pupil.teach(task);
    }
    await measure("Top 3 of the taught half, after", pupil, taught, TOP);
    await measure("Recall@10 of the other half, after", pupil, untaught);
  }),
);

await onCopy(async (folder) => {
  // Closing writes the last of the counts.
  await withPupil({ data_dir: folder }, async (pupil) => {
    for (const task of Array.from({ length: REPEATS }, () => tasks).flat()) {
      await pupil.ask(task, { readOnly: false });
    }
  });
  await withPupil({ data_dir: folder }, (pupil) =>
    measure("Recall@10 after asking all three times", pupil, tasks),
  );
});

console.table(rows);
