// `npm run bench`. docs/performance.md has the method.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { readBanks } from "../../src/cli/eval/read-banks.js";
import { readSource } from "../../src/cli/input/source.js";
import { printError } from "../../src/cli/output/terminal.js";
import { describeError } from "../../src/errors/describe-error.js";
import { findModelFiles, type ModelFiles } from "../../src/providers/onnx/model-files.js";
import { modelFolder as fetchModel } from "../../test/support/model.js";
import { createConversationCorpus } from "./corpus/conversations.js";
import type { Corpus } from "./corpus/corpus.js";
import { createGeneratedCorpus } from "./corpus/generated.js";
import { readVocabulary } from "./corpus/vocabulary.js";
import { startFloor } from "./floor/floor.js";
import { type Options, parseOptions } from "./options.js";
import { formatConclusion } from "./report/markdown.js";
import { computeRatios } from "./report/ratios.js";
import type { Results } from "./report/results.js";
import { describeSetting } from "./report/setting.js";
import { runStack } from "./run-stack.js";
import { startServersStack } from "./server/servers-stack.js";
import { EMBEDDED_STACK } from "./server/stack.js";

async function loadCorpus({ conversations, seed }: Options, files: ModelFiles): Promise<Corpus> {
  if (conversations === undefined) {
    return createGeneratedCorpus(seed, await readVocabulary(files.tokenizer.path));
  }
  const sources = await Promise.all(conversations.map((path) => readSource(path)));
  return createConversationCorpus(sources.flatMap(readBanks));
}

/** It is beside the kept stores if there are any, so that `--data-dir` chooses the disk too. */
function makeScratchFolder({ dataDir = tmpdir() }: Options): string {
  mkdirSync(dataDir, { recursive: true });
  const folder = mkdtempSync(join(dataDir, "astrocyte-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.on(signal, () => process.exit(1));
  }
  return folder;
}

async function measure(options: Options): Promise<Results> {
  const modelFolder = await fetchModel();
  const files = await findModelFiles(modelFolder);
  const corpus = await loadCorpus(options, files);
  const scratchFolder = makeScratchFolder(options);
  const setting = describeSetting(options, corpus);
  const results: Results = { setting, timings: [], figures: [], memorySeries: [], problems: [] };
  const floor = await startFloor(files, options.workers);
  for (const name of options.stacks) {
    try {
      const stack = name === "embedded" ? EMBEDDED_STACK : await startServersStack();
      Object.assign(setting, stack.description);
      const context = { options, corpus, modelFolder, scratchFolder, stack };
      await runStack(context, floor, results).finally(stack.close);
    } catch (error) {
      results.problems.push(`the ${name} stack: ${describeError(error)}`);
    }
  }
  await floor.close();
  return results;
}

try {
  const options = parseOptions();
  if (options.json !== undefined) {
    mkdirSync(dirname(options.json), { recursive: true });
  }
  const results = await measure(options);
  const ratios = computeRatios(results.timings);
  process.stdout.write(formatConclusion(results, ratios));
  if (options.json !== undefined) {
    writeFileSync(options.json, `${JSON.stringify({ options, ...results, ratios }, null, 2)}\n`);
  }
  process.exitCode = results.problems.length > 0 ? 1 : 0;
} catch (error) {
  printError(describeError(error));
  process.exitCode = 1;
}
