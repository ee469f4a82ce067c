import { Command } from "commander";
import { ForgetResponseSchema } from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { CommandError } from "../command-error.js";
import { addConnectionOptions, type ConnectionOptions, withClient } from "../connection.js";
import type { DateOptions } from "../input/parse-date.js";
import { addDateOptions, parseDateFlag, startOf } from "../options/date-flag.js";
import { collectNames, parseName } from "../options/flag-values.js";
import { print, printMessage, warnIfDegraded } from "../output/terminal.js";
import { counted } from "../output/wording.js";

interface ForgetOptions extends ConnectionOptions, DateOptions {
  readonly bank: string;
  readonly tag?: string[];
  readonly documentId?: string;
  readonly sessionId?: string;
  readonly before?: string;
  readonly all?: boolean;
  readonly reason?: string;
  readonly json?: boolean;
}

/** Keeping only the last of two values would erase something other than what was asked. */
function parseOnce(value: string, earlier: string | undefined): string {
  if (earlier !== undefined) {
    throw new CommandError("only --tag may be repeated; run forget once for each value");
  }
  return parseName(value);
}

async function forget(memoryIds: string[], options: ForgetOptions): Promise<void> {
  const { bank, tag, documentId, sessionId, before, all = false } = options;
  const hasSelector = (memoryIds[0] ?? tag ?? documentId ?? sessionId ?? before) !== undefined;
  if (hasSelector === all) {
    throw new CommandError(
      "say what to forget: either --all, or any of memory ids, --tag, --document-id, --session-id and --before",
    );
  }
  const request = {
    bankId: bank,
    memoryIds,
    tags: tag,
    documentId,
    sessionId,
    beforeDate: startOf(parseDateFlag("--before", before, options)),
    scope: all ? "all" : undefined,
    reason: options.reason,
  };
  const response = await withClient(options, (client) => client.forget(request));
  if (options.json) {
    printMessage(ForgetResponseSchema, response);
  } else {
    print(`Forgot ${counted(response.deletedCount, "memory", "memories")} in bank ${bank}.`);
  }
  warnIfDegraded(response.degraded, "these indexes are cleared when they return");
}

/** `astrocyte forget`: erases memories. */
export function createForgetCommand(): Command {
  const command = new Command("forget")
    .description("Erase the memories that match every selector; this cannot be undone")
    .argument("[memory-id...]", "any of these memories")
    .requiredOption("-b, --bank <id>", "the bank to erase from (required)", parseOnce)
    .option("-t, --tag <tag>", "with any of these tags; repeatable", collectNames)
    .option("--document-id <id>", "this document", parseOnce)
    .option("--session-id <id>", "the turns of this conversation", parseOnce)
    .option("--before <date>", "said before this time", parseOnce)
    .option("--all", "the whole bank")
    .option("--reason <text>", "why; the audit log keeps it for good")
    .option("--json", "print the response as JSON")
    .action(forget);
  return addConnectionOptions(addDateOptions(command));
}
