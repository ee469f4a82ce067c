import { create } from "@bufbuild/protobuf";
import { Command, Option } from "commander";
import {
  BatchRetainResponseSchema,
  type RetainResult,
} from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { printableLine } from "../../text/printable.js";
import { CommandError } from "../command-error.js";
import { addConnectionOptions, type ConnectionOptions, withClient } from "../connection.js";
import { addDateOptions } from "../options/date-flag.js";
import { createEncodingOption } from "../options/encoding-option.js";
import {
  collectMetadata,
  collectNames,
  DEFAULT_BANK,
  parseDecimal,
  parseName,
} from "../options/flag-values.js";
import { createProgress } from "../output/progress.js";
import {
  print,
  printError,
  printMessage,
  printNote,
  printWarning,
  warnIfDegraded,
} from "../output/terminal.js";
import { counted } from "../output/wording.js";
import { type GatherOptions, gatherItems } from "../retain/gather-items.js";
import { applyDefaults, type ItemDefaults } from "../retain/item-defaults.js";
import { FORMATS } from "../retain/read-items.js";
import { describeRefusals, type PlacedItem, sendItems } from "../retain/send-items.js";

interface RetainOptions
  extends ConnectionOptions,
    ItemDefaults,
    Omit<GatherOptions, "onNote" | "progress"> {
  readonly bank: string;
  readonly json?: boolean;
}

function summarize(results: readonly RetainResult[], bank: string): string {
  const [only] = results;
  if (results.length === 1 && only !== undefined && only.error === undefined) {
    const outcome = only.stored ? "Retained" : "Already retained";
    return `${outcome} in bank ${bank} as ${printableLine(only.memoryId)}`;
  }
  const stored = results.filter((result) => result.stored).length;
  const known = results.filter((result) => !result.stored && result.error === undefined).length;
  const remark = known === 0 ? "" : ` (${known.toLocaleString("en")} already there)`;
  return `Retained ${counted(stored, "memory", "memories")} in bank ${bank}${remark}.`;
}

/** Says where the bank's policy kept something other than what was sent, or would like a look. */
function warnOfBarriers(results: readonly RetainResult[]): void {
  const found = new Set(results.flatMap((result) => result.piiTypes));
  const dropped = new Set(results.flatMap((result) => result.droppedMetadataKeys));
  if (found.size > 0) {
    printWarning(`the bank's policy on personal data applied to: ${[...found].join(", ")}`);
  }
  if (dropped.size > 0) {
    printWarning(`the bank's policy dropped these metadata keys: ${[...dropped].join(", ")}`);
  }
}

function read(words: readonly string[], options: RetainOptions): Promise<PlacedItem[]> {
  const progress = createProgress();
  const onNote = (note: string): void => {
    progress.clear();
    printNote(note);
  };
  return gatherItems(words, { ...options, onNote, progress }).finally(() => progress.clear());
}

async function send(items: readonly PlacedItem[], options: RetainOptions): Promise<RetainResult[]> {
  const progress = createProgress();
  let sent = 0;
  const onProgress = (count: number): void => {
    sent = count;
    progress.update("Retaining", sent, items.length);
  };
  try {
    return await withClient(options, (client) =>
      sendItems(client, items, { bankId: options.bank, onProgress }),
    );
  } catch (error) {
    if (sent > 0 && error instanceof CommandError) {
      const state = `The items before ${items[sent]?.place} were sent (${sent} of ${items.length}).`;
      throw new CommandError(`${error.message}\n${state}`);
    }
    throw error;
  } finally {
    progress.clear();
  }
}

async function retain(words: string[], options: RetainOptions): Promise<void> {
  const gathered = await read(words, options);
  if (gathered.length === 0) {
    throw new CommandError("there is nothing to retain");
  }
  const items = applyDefaults(gathered, options);
  const results = await send(items, options);
  if (options.json) {
    printMessage(BatchRetainResponseSchema, create(BatchRetainResponseSchema, { results }));
  } else {
    print(summarize(results, options.bank));
  }
  const degraded = results.flatMap((result) => result.degraded);
  warnIfDegraded(degraded, "the text is stored, and these indexes will catch up");
  warnOfBarriers(results);
  const refusals = describeRefusals(items, results);
  for (const refusal of refusals) {
    printError(printableLine(refusal));
  }
  if (refusals.length > 0) {
    throw new CommandError(`${refusals.length} of ${counted(items.length, "item")} refused`);
  }
}

/** `astrocyte retain`: stores text, files or standard input. */
export function createRetainCommand(): Command {
  const format = new Option("--format <format>", "default: by extension, else detected");
  const split = new Option("--split <unit>", "make many memories of a text");
  const command = new Command("retain")
    .description("Store text, files or standard input as memories")
    .argument("[text...]", "the text of one memory, or the paths of files")
    .option("-b, --bank <id>", "the bank to store in", parseName, DEFAULT_BANK)
    .option("--json", "print each item's result as JSON")
    .optionsGroup("Input:")
    .option("-f, --file <path>", "a file to read, or - for stdin; repeatable", collectNames)
    .option("--text", "take the arguments as text, even if they name files")
    .addOption(format.choices(FORMATS))
    .addOption(createEncodingOption())
    .addOption(split.choices(["lines", "paragraphs"]))
    .optionsGroup("Fields, for items that do not set their own:")
    .option("-t, --tag <tag>", "add a tag; repeatable", collectNames)
    .option("-m, --metadata <key=value>", "add metadata, or a JSON object of it", collectMetadata)
    .option("--content-type <type>", "text, conversation, code and so on", parseName)
    .option("--fact-type <type>", "world (default), experience and so on", parseName)
    .option("--source <source>", "where it came from (default: a text file's path)", parseName)
    .option("--session-id <id>", "the conversation that these are turns of", parseName)
    .option("--document-id <id>", "replace the earlier text of this document", parseName)
    .option("--importance <number>", "from 0 to 1 (default: 0.5)", parseDecimal)
    .option("--idempotency-key <key>", "make a retry safe", parseName)
    .option("--occurred-at <date>", "when it was said")
    .action(retain);
  return addConnectionOptions(addDateOptions(command));
}
