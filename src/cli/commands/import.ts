import { randomUUID } from "node:crypto";
import { Command, Option } from "commander";
import { AdminService } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import type { ImportBankResponse } from "../../../gen/astrocyte/v1/archives_pb.js";
import { CONFLICT_CHOICES } from "../../admin/archives/import/run.js";
import { printableLine } from "../../text/printable.js";
import { type OpenArchive, openArchive } from "../archives/open-archive.js";
import { sendRun } from "../archives/send-run.js";
import { CommandError } from "../command-error.js";
import { addConnectionOptions, type ConnectionOptions, withServiceClient } from "../connection.js";
import { STANDARD_INPUT } from "../input/source.js";
import { createEncodingOption } from "../options/encoding-option.js";
import { DEFAULT_BANK, parseName } from "../options/flag-values.js";
import { createProgress } from "../output/progress.js";
import { print, printError, printJson, warnIfDegraded } from "../output/terminal.js";
import { counted } from "../output/wording.js";

interface ImportOptions extends ConnectionOptions {
  readonly bank: string;
  readonly onConflict: string;
  readonly encoding?: string;
  readonly json?: boolean;
}

type Counts = Record<"imported" | "skipped" | "overwritten" | "redacted" | "errors", number>;

const RESUME = "Run the same command again to go on; what is stored will not be stored twice.";

function addReply(counts: Counts, reply: ImportBankResponse): void {
  counts.imported += reply.importedCount;
  counts.skipped += reply.skippedCount;
  counts.overwritten += reply.overwrittenCount;
  counts.redacted += reply.redactedCount;
}

/** The server has accepted the header by the time that this is asked. */
function expectedCount(header: string): number {
  return Number(JSON.parse(header).memory_count);
}

/** Sends every run, printing each bad line as it is found. Returns why the archive is not whole. */
async function send(archive: OpenArchive, options: ImportOptions, counts: Counts): Promise<string> {
  const { name, header } = archive;
  const { bank: bankId, onConflict } = options;
  const target = { bankId, header, onConflict, importId: randomUUID() };
  const progress = createProgress();
  const degraded = new Set<string>();
  const place = (line: number, problem = ""): string =>
    `${name}:${line}: ${printableLine(problem)}`;
  const refuse = (line: number, problem?: string): void => {
    progress.clear();
    printError(place(line, problem));
    counts.errors += 1;
  };
  let incomplete = "";
  await withServiceClient(AdminService, options, async (admin) => {
    for await (const run of archive.runs) {
      for (const { number, problem } of run.unsendable) {
        refuse(number, problem);
      }
      for await (const reply of sendRun(admin, target, run)) {
        addReply(counts, reply);
        for (const { line, error } of reply.errors) {
          refuse(line, error?.message);
        }
        for (const index of reply.degraded) {
          degraded.add(index);
        }
        if (reply.stopped !== undefined) {
          throw new CommandError(place(reply.stopped.line, reply.stopped.error?.message));
        }
        incomplete = reply.incomplete;
        const expected = expectedCount(header);
        progress.update("Importing", counts.imported + counts.skipped, expected);
      }
    }
  }).finally(() => progress.clear());
  warnIfDegraded([...degraded], "the memories are stored, and these indexes will catch up");
  return incomplete;
}

function report(counts: Counts, { bank, json }: ImportOptions): void {
  const remarks = (["overwritten", "redacted", "skipped"] as const)
    .filter((name) => counts[name] > 0)
    .map((name) => `${counts[name].toLocaleString("en")} ${name}`);
  const remark = remarks.length === 0 ? "" : ` (${remarks.join(", ")})`;
  if (json) {
    printJson(counts);
  } else {
    print(`Imported ${counted(counts.imported, "memory", "memories")} into bank ${bank}${remark}.`);
  }
}

async function importBank(path: string, options: ImportOptions): Promise<void> {
  const archive = await openArchive(path, options.encoding);
  const counts: Counts = { imported: 0, skipped: 0, overwritten: 0, redacted: 0, errors: 0 };
  const incomplete = await send(archive, options, counts).catch((error) => {
    if (error instanceof CommandError && counts.imported + counts.skipped > 0) {
      report(counts, options);
      throw new CommandError(`${error.message}\n${RESUME}`);
    }
    throw error;
  });
  report(counts, options);
  if (incomplete !== "") {
    throw new CommandError(`${archive.name} is not whole: ${printableLine(incomplete)}`);
  }
  if (counts.errors > 0) {
    throw new CommandError(`${counted(counts.errors, "line")} refused`);
  }
}

/** `astrocyte import`: stores an archive's memories in a bank. */
export function createImportCommand(): Command {
  const onConflict = new Option("--on-conflict <action>", "for a memory that the bank has");
  const command = new Command("import")
    .description("Read an AMA archive into a bank")
    .argument("[file]", "an archive, or - for stdin", parseName, STANDARD_INPUT)
    .option("-b, --bank <id>", "the bank to import into", parseName, DEFAULT_BANK)
    .addOption(onConflict.choices(CONFLICT_CHOICES).default("skip"))
    .addOption(createEncodingOption())
    .option("--json", "print the counts as JSON")
    .action(importBank);
  return addConnectionOptions(command);
}
