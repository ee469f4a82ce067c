import { Command, Option } from "commander";
import { LIMITS } from "../../memory/limits.js";
import { addConnectionOptions } from "../connection.js";
import type { EvalOptions } from "../eval/run-eval.js";
import { createEncodingOption } from "../options/encoding-option.js";
import { wholeNumberParser } from "../options/flag-values.js";

const DEFAULT_K = 10;

function collectBankNames(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...value.split(",").map((name) => name.trim())];
}

async function evaluate(paths: string[], options: EvalOptions): Promise<void> {
  const { runEval } = await import("../eval/run-eval.js");
  await runEval(paths, options);
}

/** `astrocyte eval`: measures recall on banks whose evidence is labelled. */
export function createEvalCommand(): Command {
  const parseK = wholeNumberParser(1, LIMITS.results);
  const effort = new Option("--effort <effort>", "recall's effort (default: balanced)");
  const config = new Option("--config <file>", "a YAML file for the temporary service");
  const command = new Command("eval")
    .description("Measure Recall@k on bank files, or on LoCoMo's locomo10.json")
    .argument("<file...>", "the files to score")
    .option("-k, --k <count>", "the number of hits to look in", parseK, DEFAULT_K)
    .addOption(effort.choices(["fast", "balanced", "thorough"]))
    .option("--only <names>", "score only these banks, as in conv-26,conv-41", collectBankNames)
    .addOption(config.conflicts("url"))
    .addOption(createEncodingOption())
    .option("--json", "print the report as JSON")
    .action(evaluate);
  return addConnectionOptions(command, "a running server (default: start a temporary one)");
}
