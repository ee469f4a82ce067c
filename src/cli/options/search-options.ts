import type { JsonObject, MessageInitShape } from "@bufbuild/protobuf";
import type { Command } from "commander";
import type {
  RecallRequest,
  RecallRequestSchema,
} from "../../../gen/astrocyte/v1/memory_service_pb.js";
import type { DateOptions } from "../input/parse-date.js";
import { addDateOptions, endOf, parseDateFlag, startOf } from "./date-flag.js";
import {
  collectMetadata,
  collectNames,
  DEFAULT_BANK,
  parseCount,
  parseDecimal,
  parseName,
  splitPair,
} from "./flag-values.js";

/** The flags that `recall` and `reflect` share. */
export interface SearchOptions extends DateOptions {
  readonly bank?: string[];
  readonly strategy?: string;
  readonly weight?: Record<string, number>;
  readonly minResultsToStop?: number;
  readonly maxResults?: number;
  readonly maxTokens?: number;
  readonly effort?: string;
  readonly readOnly?: boolean;
  readonly explain?: boolean;
  readonly referenceDate?: string;
  readonly tag?: string[];
  readonly factType?: string[];
  readonly category?: string[];
  readonly sessionId?: string;
  readonly metadata?: JsonObject;
  readonly since?: string;
  readonly until?: string;
  readonly asOf?: string;
}

/** The fields that RecallRequest and ReflectRequest share. */
export type SearchRequest = Omit<
  Exclude<MessageInitShape<typeof RecallRequestSchema>, RecallRequest>,
  "$typeName" | "$unknown"
>;

function collectWeight(value: string, earlier: Record<string, number> = {}): typeof earlier {
  const [bank, weight] = splitPair(value, "BANK=WEIGHT, such as notes=0.5");
  return { ...earlier, [bank]: parseDecimal(weight) };
}

/** Adds the flags of `SearchOptions`, apart from the limits, whose meaning differs by command. */
export function addSearchOptions(command: Command): Command {
  command
    .option("--effort <effort>", "fast, balanced (default) or thorough", parseName)
    .option("--read-only", "teach the bank nothing")
    .option("--explain", "show each memory's signals and each stage's time")
    .optionsGroup("Banks:")
    .option("-b, --bank <id>", `a bank; repeatable (default: "${DEFAULT_BANK}")`, collectNames)
    .option("--strategy <name>", "parallel (default), cascade or first_match", parseName)
    .option("--weight <bank=weight>", "multiply a bank's scores; repeatable", collectWeight)
    .option("--min-results-to-stop <count>", "hits that are enough for cascade", parseCount)
    .optionsGroup("Filters:")
    .option("-t, --tag <tag>", "with any of these tags; repeatable", collectNames)
    .option("--fact-type <type>", "of any of these fact types; repeatable", collectNames)
    .option("--category <name>", "in any of these categories; repeatable", collectNames)
    .option("--session-id <id>", "the turns of this conversation", parseName)
    .option("-m, --metadata <key=value>", "with this metadata, or a JSON object", collectMetadata)
    .option("--since <date>", "said at or after this time")
    .option("--until <date>", "said at or before this time; a day counts whole")
    .option("--as-of <date>", "the bank as it stood at this time; a day counts whole")
    .optionsGroup("Dates:")
    .option("--reference-date <date>", 'the time against which "yesterday" in the query is read');
  return addDateOptions(command);
}

/** The request that a query and its flags stand for. */
export function toSearchRequest(words: readonly string[], options: SearchOptions): SearchRequest {
  const banks = options.bank ?? [DEFAULT_BANK];
  const since = parseDateFlag("--since", options.since, options);
  const until = parseDateFlag("--until", options.until, options);
  const asOf = parseDateFlag("--as-of", options.asOf, options);
  const reference = parseDateFlag("--reference-date", options.referenceDate, options);
  return {
    ...(banks.length === 1 ? { bankId: banks[0] } : { banks }),
    query: words.join(" "),
    maxResults: options.maxResults,
    maxTokens: options.maxTokens,
    tags: options.tag,
    factTypes: options.factType,
    categories: options.category,
    timeRange: (since ?? until) && { start: startOf(since), end: endOf(until) },
    metadataFilters: options.metadata,
    asOf: endOf(asOf),
    queryReferenceDate: startOf(reference),
    effort: options.effort,
    readOnly: options.readOnly,
    explain: options.explain,
    strategy: options.strategy,
    bankWeights: options.weight,
    minResultsToStop: options.minResultsToStop,
    timeZone: options.timeZone ?? reference?.timeZone,
    sessionId: options.sessionId,
  };
}
