import { Command } from "commander";
import { AdminService } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import { printableBlock } from "../../text/printable.js";
import { nameOf, STANDARD_OUTPUT, writeTo } from "../archives/destination.js";
import { addConnectionOptions, type ConnectionOptions, withServiceClient } from "../connection.js";
import { DEFAULT_BANK, parseName } from "../options/flag-values.js";
import { createProgress } from "../output/progress.js";
import { printNote } from "../output/terminal.js";
import { counted } from "../output/wording.js";
import { listenForStop } from "../service/stop-signal.js";

interface ExportOptions extends ConnectionOptions {
  readonly bank: string;
  readonly embeddings?: boolean;
  readonly force?: boolean;
}

async function exportBank(path: string, options: ExportOptions): Promise<void> {
  const isPiped = path === STANDARD_OUTPUT;
  const isShown = isPiped && process.stdout.isTTY;
  // With no file to remove, a signal may just end the process.
  const signal = isPiped ? new AbortController().signal : listenForStop();
  const request = { bankId: options.bank, includeEmbeddings: options.embeddings };
  const progress = createProgress();
  let count = 0;
  await writeTo({ path, force: options.force, signal }, (write) =>
    withServiceClient(AdminService, options, async (admin) => {
      for await (const reply of admin.exportBank(request, { signal })) {
        const text = `${reply.lines.join("\n")}\n`;
        await write(isShown ? printableBlock(text) : text);
        count = reply.exportedCount;
        if (!isShown) {
          progress.update("Exporting", count, reply.totalCount);
        }
      }
    }),
  ).finally(() => progress.clear());
  const memories = counted(count, "memory", "memories");
  printNote(`Exported ${memories} from bank ${options.bank} to ${nameOf(path)}.`);
}

/** `astrocyte export`: writes a bank as an archive. */
export function createExportCommand(): Command {
  const command = new Command("export")
    .description("Write a bank to an AMA archive")
    .argument("[file]", "such as notes.ama.jsonl, or - for stdout", parseName, STANDARD_OUTPUT)
    .option("-b, --bank <id>", "the bank to export", parseName, DEFAULT_BANK)
    .option("--embeddings", "include vectors, so that an import need not run the model")
    .option("--force", "replace the file if it exists")
    .action(exportBank);
  return addConnectionOptions(command);
}
