import { timestampDate } from "@bufbuild/protobuf/wkt";
import { Command } from "commander";
import { AdminService } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import {
  ListHoldsResponseSchema,
  ReleaseHoldResponseSchema,
  SetHoldResponseSchema,
} from "../../../gen/astrocyte/v1/holds_pb.js";
import { addConnectionOptions, type ConnectionOptions, withServiceClient } from "../connection.js";
import { formatTable } from "../output/table.js";
import { print, printMessage } from "../output/terminal.js";
import { quoted } from "../output/wording.js";

interface HoldOptions extends ConnectionOptions {
  readonly reason?: string;
  readonly json?: boolean;
}

async function set(bankId: string, holdId: string, options: HoldOptions): Promise<void> {
  const response = await withServiceClient(AdminService, options, (admin) =>
    admin.setHold({ bankId, holdId, reason: options.reason }),
  );
  if (options.json) {
    printMessage(SetHoldResponseSchema, response);
  } else {
    print(`Set hold ${quoted(holdId)} on bank ${bankId}.`);
  }
}

async function release(bankId: string, holdId: string, options: HoldOptions): Promise<void> {
  const response = await withServiceClient(AdminService, options, (admin) =>
    admin.releaseHold({ bankId, holdId }),
  );
  if (options.json) {
    printMessage(ReleaseHoldResponseSchema, response);
  } else {
    print(`Released hold ${quoted(holdId)} on bank ${bankId}.`);
  }
}

async function list(bankId: string, options: HoldOptions): Promise<void> {
  const response = await withServiceClient(AdminService, options, (admin) =>
    admin.listHolds({ bankId }),
  );
  const rows = response.holds.map(({ holdId, setAt, setBy, reason }) => [
    holdId,
    setAt ? timestampDate(setAt).toISOString() : "",
    setBy,
    reason,
  ]);
  if (options.json) {
    printMessage(ListHoldsResponseSchema, response);
  } else if (rows.length === 0) {
    print(`Bank ${bankId} has no holds.`);
  } else {
    print(formatTable(["hold", "set at", "set by", "reason"], rows));
  }
}

/** `astrocyte holds`: sets, releases and lists legal holds. */
export function createHoldsCommand(): Command {
  const holds = new Command("holds").description("Set, release and list legal holds");
  for (const command of [
    new Command("set")
      .description("Block every deletion and overwrite in a bank")
      .argument("<bank>")
      .argument("<hold>", "a name for the hold, such as a case number")
      .option("--reason <text>", "why, for the audit log")
      .action(set),
    new Command("release")
      .description("End one hold")
      .argument("<bank>")
      .argument("<hold>")
      .action(release),
    new Command("list").description("List a bank's holds").argument("<bank>").action(list),
  ]) {
    command.option("--json", "print the response as JSON");
    holds.addCommand(addConnectionOptions(command));
  }
  return holds;
}
