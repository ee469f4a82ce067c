import { Command, Option } from "commander";
import {
  type RecallResponse,
  RecallResponseSchema,
} from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { addConnectionOptions, type ConnectionOptions, withClient } from "../connection.js";
import { DEFAULT_BANK, parseCount } from "../options/flag-values.js";
import {
  addSearchOptions,
  type SearchOptions,
  toSearchRequest,
} from "../options/search-options.js";
import { formatHit, formatTrace } from "../output/hits.js";
import { print, printMessage, warnIfDegraded } from "../output/terminal.js";

interface RecallOptions extends ConnectionOptions, SearchOptions {
  readonly context?: boolean;
  readonly json?: boolean;
}

function formatResponse(response: RecallResponse, banks: readonly string[]): string {
  const { hits, totalAvailable, trace } = response;
  const blocks = hits.map((hit, index) => formatHit(`${index + 1}.`, hit));
  const numberOf = (id: string): number => hits.findIndex((hit) => hit.memoryId === id) + 1;
  const tensions = response.tensions.map(
    ({ newerMemoryId, olderMemoryId }) =>
      `Hit ${numberOf(newerMemoryId)} is newer than hit ${numberOf(olderMemoryId)}, and contradicts it.`,
  );
  if (tensions.length > 0) {
    blocks.push(tensions.join("\n"));
  }
  if (hits.length === 0) {
    blocks.push(`No memories match in bank ${banks.join(" or ")}.`);
  } else if (totalAvailable > hits.length) {
    blocks.push(`Showing ${hits.length} of ${totalAvailable} matches.`);
  }
  if (trace !== undefined) {
    blocks.push(formatTrace(trace));
  }
  return blocks.join("\n\n");
}

async function recall(words: string[], options: RecallOptions): Promise<void> {
  const request = toSearchRequest(words, options);
  const response = await withClient(options, (client) => client.recall(request));
  if (options.json) {
    printMessage(RecallResponseSchema, response);
  } else if (options.context) {
    print(response.context);
  } else {
    print(formatResponse(response, options.bank ?? [DEFAULT_BANK]));
  }
  warnIfDegraded(response.degraded, "memories may be missing; --explain says why");
}

/** `astrocyte recall`: finds the memories that bear on a query. */
export function createRecallCommand(): Command {
  const context = new Option("--context", "print only the block to put in a prompt");
  const command = new Command("recall")
    .description("Find the memories that bear on a query")
    .argument("<query...>", "a question or some words")
    .option("-n, --max-results <count>", "the most hits to show (default: 10)", parseCount)
    .option("--max-tokens <count>", "a token budget for the hits", parseCount)
    .addOption(context.conflicts(["json", "explain"]))
    .option("--json", "print the response as JSON")
    .action(recall);
  return addConnectionOptions(addSearchOptions(command));
}
