import assert from "node:assert";
import { readFileSync } from "node:fs";
import { create } from "@bufbuild/protobuf";
import { BatchRetainRequestSchema } from "../gen/astrocyte/v1/memory_service_pb.js";
import { openProviders } from "../src/app/providers.js";
import { startMemory } from "../src/app/start-memory.js";
import type { Bank } from "../src/cli/eval/bank.js";
import { readBanks } from "../src/cli/eval/read-banks.js";
import { toPlacedItem } from "../src/cli/eval/score-bank.js";
import { parseConfig } from "../src/config/schema.js";
import { findBank } from "../src/ledger/banks.js";
import { prepareModel } from "../src/pipeline/embedding/ready-model.js";
import { SIGNAL_NAMES, WEIGHTINGS } from "../src/pipeline/ranking/weights.js";
import { type OpenRecords, readRecords } from "../src/pipeline/records/bank-records.js";
import { budgetFor, EFFORT_NAMES, type Effort } from "../src/pipeline/retrieval/effort.js";
import { parseQuery } from "../src/pipeline/retrieval/query-plan.js";
import { createRecallTrace } from "../src/pipeline/retrieval/recall-trace.js";
import { searchBank } from "../src/pipeline/retrieval/search-bank.js";
import { systemAuthor } from "../src/spi/caller.js";
import { createLogger } from "../src/telemetry/logger.js";
import { decodeText } from "../src/text/decode.js";

export const HITS = 10;

/** One question, with the signals of every memory that would be ranked for it. */
export interface Example {
  readonly set: string;
  readonly bank: string;
  readonly evidenceCount: number;
  readonly candidates: readonly { readonly signals: Float64Array; readonly isEvidence: boolean }[];
}

function readFile(name: string): Bank[] {
  return readBanks({ name, text: decodeText(readFileSync(name)) });
}

/** Retains the banks that `dataDir` does not hold yet, and asks all their questions. */
async function collectExamples(
  effort: Effort,
  files: readonly string[],
  dataDir: string,
): Promise<Example[]> {
  const config = parseConfig({ data_dir: dataDir });
  const logger = createLogger({ level: "warn", format: "text" });
  const providers = await openProviders(config, { logger });
  assert("embedder" in providers);
  const memory = await startMemory(config, providers, { logger, now: Date.now });
  const { signal } = new AbortController();
  const model = await prepareModel(providers.embedder, signal);

  const openRecords: OpenRecords = async (scope) => readRecords(providers.ledger, scope, undefined);

  const examples: Example[] = [];
  for (const bank of files.flatMap(readFile)) {
    console.error(bank.name);
    const bankId = bank.name;
    if ((await providers.ledger.read((session) => findBank(session, bankId))) === undefined) {
      for (const { item } of bank.memories.map(toPlacedItem)) {
        const request = create(BatchRetainRequestSchema, { bankId, items: [item] });
        await memory.useCases.batchRetain(request, { ...systemAuthor("bench"), signal });
      }
    }
    for (const { query, evidence } of bank.questions.filter((each) => each.evidence.length > 0)) {
      const { matches } = await searchBank({ ...providers, openRecords }, bankId, {
        query: parseQuery(query, Date.now(), ""),
        embedding: Promise.resolve({ ...(await model.embedQuery(query, signal)), model }),
        maskedQuery: query,
        learning: { settings: config, now: Date.now() },
        filter: {},
        budget: budgetFor(effort, HITS),
        minRelevance: config.recall_min_relevance,
        trace: createRecallTrace(signal, config.recall_arm_timeout_seconds * 1000),
      });
      const candidates = matches.map(({ signals, record }) => ({
        signals: new Float64Array(SIGNAL_NAMES.map((name) => signals[name])),
        isEvidence: evidence.includes(String(record.metadata.id)),
      }));
      examples.push({ set: bank.set, bank: bank.name, evidenceCount: evidence.length, candidates });
    }
  }
  await memory.close();
  return examples;
}

/** The examples that the command line names, and the weights that its effort ranks them by today. */
export async function examplesFromArguments(): Promise<{ examples: Example[]; weights: number[] }> {
  const [name, dataDir, ...files] = process.argv.slice(2);
  const effort = EFFORT_NAMES.find((each) => each === name);
  if (effort === undefined || dataDir === undefined || files.length === 0) {
    console.error(`The arguments are ${EFFORT_NAMES.join("|")} DATA_DIR FILE...`);
    process.exit(2);
  }
  const { weights } = WEIGHTINGS[budgetFor(effort, HITS).matchesTokens ? "withTokens" : "plain"];
  return {
    examples: await collectExamples(effort, files, dataDir),
    weights: SIGNAL_NAMES.map((signal) => weights[signal]),
  };
}
