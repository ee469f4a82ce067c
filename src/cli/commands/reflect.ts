import { Command } from "commander";
import {
  type ReflectResponse,
  ReflectResponseSchema,
  type StreamReflectResponse,
} from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { CommandError } from "../command-error.js";
import { addConnectionOptions, type ConnectionOptions, withClient } from "../connection.js";
import { parseCount, wholeNumberParser } from "../options/flag-values.js";
import {
  addSearchOptions,
  type SearchOptions,
  toSearchRequest,
} from "../options/search-options.js";
import { formatHit, formatTrace } from "../output/hits.js";
import {
  print,
  printMessage,
  printNote,
  printPiece,
  printWarning,
  warnIfDegraded,
} from "../output/terminal.js";

interface ReflectOptions extends ConnectionOptions, SearchOptions {
  readonly sources: boolean;
  readonly skepticism?: number;
  readonly literalism?: number;
  readonly empathy?: number;
  readonly json?: boolean;
}

const parseTrait = wholeNumberParser(1, 5);

async function printAnswer(events: AsyncIterable<StreamReflectResponse>): Promise<ReflectResponse> {
  let result: ReflectResponse | undefined;
  let isLineOpen = false;
  try {
    for await (const { event } of events) {
      if (event.case === "delta") {
        printPiece(event.value);
        isLineOpen = !event.value.endsWith("\n");
      } else {
        result = event.value;
      }
    }
  } finally {
    printPiece(isLineOpen ? "\n" : "");
  }
  if (result === undefined) {
    throw new CommandError("the server ended the answer early");
  }
  return result;
}

function printGrounds({ sources, trace, usage, extractive, answered }: ReflectResponse): void {
  if (sources.length > 0) {
    const blocks = sources.map((hit) => formatHit(`[${hit.citation}]`, hit));
    print(`\nSources:\n${blocks.join("\n\n")}`);
  }
  if (trace !== undefined) {
    print(`\n${formatTrace(trace)}`);
  }
  if (extractive && answered) {
    printNote("No LLM wrote this answer: it quotes the best passages.");
  } else if (usage !== undefined && usage.inputTokens > 0) {
    const qualifier = usage.estimated ? " (estimated)" : "";
    printNote(`Tokens: ${usage.inputTokens} in, ${usage.outputTokens} out${qualifier}.`);
  }
}

async function reflect(words: string[], options: ReflectOptions): Promise<void> {
  const { skepticism, literalism, empathy } = options;
  const request = {
    ...toSearchRequest(words, options),
    includeSources: options.sources,
    dispositions: { skepticism, literalism, empathy },
  };
  const response = await withClient(options, (client) =>
    options.json ? client.reflect(request) : printAnswer(client.streamReflect(request)),
  );
  if (options.json) {
    printMessage(ReflectResponseSchema, response);
  } else {
    printGrounds(response);
  }
  if (response.truncated) {
    printWarning("the answer was cut short; raise --max-tokens");
  }
  warnIfDegraded(response.degraded, "the answer was made without these parts");
}

/** `astrocyte reflect`: answers a question from memories, printing the answer as it is written. */
export function createReflectCommand(): Command {
  const command = new Command("reflect")
    .description("Answer a question from memories, with citations")
    .argument("<question...>", "the question")
    .option("-n, --max-results <count>", "the most memories to use (default: 20)", parseCount)
    .option("--max-tokens <count>", "the most tokens in the answer (default: 1024)", parseCount)
    .option("--no-sources", "leave out the cited memories")
    .option("--skepticism <1-5>", "5 points out thin or conflicting evidence", parseTrait)
    .option("--literalism <1-5>", "1 draws inferences, 5 keeps to what was said", parseTrait)
    .option("--empathy <1-5>", "1 is terse, 5 attends to feelings", parseTrait)
    .option("--json", "print the whole response as JSON, without streaming")
    .action(reflect);
  return addConnectionOptions(addSearchOptions(command));
}
