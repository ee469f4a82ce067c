import { create } from "@bufbuild/protobuf";
import { Command } from "commander";
import {
  AdminService,
  type IndexProgress,
  ReindexRequestSchema,
  type ReindexResponse,
} from "../../../gen/astrocyte/v1/admin_service_pb.js";
import { withServiceClient } from "../connection.js";
import { type AdminOptions, addAdminOptions } from "../options/admin-options.js";
import { parseName } from "../options/flag-values.js";
import { createProgress } from "../output/progress.js";
import { print } from "../output/terminal.js";
import { counted } from "../output/wording.js";

interface ReindexOptions extends AdminOptions {
  readonly bank?: string;
}

async function follow(reports: AsyncIterable<ReindexResponse>): Promise<void> {
  const progress = createProgress();
  let indexes: IndexProgress[] = [];
  try {
    for await (const report of reports) {
      indexes = report.indexes;
      const busy = indexes.filter(({ queueing, done, total }) => queueing || done < total);
      const done = indexes.reduce((sum, index) => sum + index.done, 0);
      const total = indexes.reduce((sum, index) => sum + index.total, 0);
      if (busy.length > 0) {
        progress.update(`Rebuilding ${busy.map(({ index }) => index).join(", ")}`, done, total);
      }
    }
  } finally {
    progress.clear();
  }
  for (const { index, total } of indexes) {
    print(`Rebuilt ${index}: ${counted(total, "entry", "entries")} written or removed.`);
  }
}

async function reindex(indexes: string[], options: ReindexOptions): Promise<void> {
  const request = create(ReindexRequestSchema, { indexes, bankId: options.bank });
  const callServer = (url: string): Promise<void> =>
    withServiceClient(AdminService, { ...options, url }, (admin) => follow(admin.reindex(request)));
  if (options.url !== undefined) {
    return callServer(options.url);
  }
  const { reindexInProcess } = await import("../service/own-process.js");
  return reindexInProcess(options, request, { follow, callServer });
}

/** `astrocyte reindex`: rebuilds indexes from the ledger. */
export function createReindexCommand(): Command {
  const command = new Command("reindex")
    .description("Rebuild indexes from the ledger")
    .argument("[index...]", "semantic, keyword or graph (default: all)")
    .option("-b, --bank <id>", "only this bank (default: all)", parseName)
    .action(reindex);
  return addAdminOptions(command);
}
