import { CommandError } from "../command-error.js";
import { type ConnectionOptions, withClient } from "../connection.js";
import { readSource } from "../input/source.js";
import { createProgress } from "../output/progress.js";
import { print, printJson, printWarning } from "../output/terminal.js";
import { counted } from "../output/wording.js";
import { listenForStop } from "../service/stop-signal.js";
import type { Bank } from "./bank.js";
import { readBanks, selectBanks } from "./read-banks.js";
import { buildReport, formatReport, type Report } from "./report.js";
import { type BankScore, scoreBank } from "./score-bank.js";

export interface EvalOptions extends ConnectionOptions {
  readonly k: number;
  readonly effort?: string;
  readonly only?: string[];
  readonly config?: string;
  readonly encoding?: string;
  readonly json?: boolean;
}

function warnOfGaps({ name, memories, questions }: Bank): void {
  const ids = new Set(memories.map(({ id }) => id));
  const dropped = questions.filter(({ evidence }) => evidence.length === 0).length;
  const unknown = questions.flatMap(({ evidence }) => evidence).filter((id) => !ids.has(id));
  if (dropped > 0) {
    printWarning(`${name}: dropped ${counted(dropped, "question")} with no valid evidence`);
  }
  if (unknown.length > 0) {
    const count = counted(unknown.length, "evidence id");
    printWarning(`${name}: no memory has ${count}, such as ${unknown[0]}; each counts as a miss`);
  }
}

async function loadBanks(paths: readonly string[], options: EvalOptions): Promise<Bank[]> {
  const all: Bank[] = [];
  for (const path of paths) {
    all.push(...readBanks(await readSource(path, options.encoding)));
  }
  const banks = options.only === undefined ? all : selectBanks(all, options.only);
  banks.forEach(warnOfGaps);
  if (!banks.some((bank) => bank.questions.some(({ evidence }) => evidence.length > 0))) {
    throw new CommandError(
      "the files hold no question with evidence, so there is nothing to score",
    );
  }
  return banks;
}

async function scoreAll(banks: readonly Bank[], options: EvalOptions): Promise<BankScore[]> {
  const stop = listenForStop();
  const scoreAt = (connection: ConnectionOptions): Promise<BankScore[]> =>
    withClient(connection, async (client) => {
      const scoreOptions = { ...options, progress: createProgress(), signal: stop };
      const scores: BankScore[] = [];
      for (const bank of banks) {
        scores.push(await scoreBank(client, bank, scoreOptions));
      }
      return scores;
    }).catch((error) => {
      throw stop.aborted ? new CommandError("interrupted") : error;
    });
  if (options.url !== undefined) {
    return scoreAt(options);
  }
  const { withTemporaryService } = await import("../service/temporary-service.js");
  return withTemporaryService({ configFile: options.config, stop }, (url) =>
    scoreAt({ url, timeout: options.timeout }),
  );
}

function failIfUnsound(report: Report, scores: readonly BankScore[]): void {
  const problems = scores.flatMap((score) => score.refusals);
  if (report.degraded_answers > 0) {
    const arms = new Set(scores.flatMap(({ answers }) => answers.flatMap((each) => each.degraded)));
    const count = counted(report.degraded_answers, "answer was", "answers were");
    problems.push(`${count} degraded (${[...arms].join(", ")}); the server's log says why`);
  }
  if (problems.length > 0) {
    throw new CommandError(`these figures are not valid:\n${problems.join("\n")}`);
  }
}

/** Scores the banks in the files and prints the report. It fails if the run was not sound. */
export async function runEval(paths: readonly string[], options: EvalOptions): Promise<void> {
  const scores = await scoreAll(await loadBanks(paths, options), options);
  const report = buildReport(scores, options.k);
  if (options.json) {
    printJson(report);
  } else {
    print(formatReport(report));
  }
  failIfUnsound(report, scores);
}
