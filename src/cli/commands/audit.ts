import { readFile } from "node:fs/promises";
import { fromJsonString } from "@bufbuild/protobuf";
import { timestampDate } from "@bufbuild/protobuf/wkt";
import { Command } from "commander";
import { AdminService } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import {
  type AuditHead,
  type AuditRecord,
  QueryAuditResponseSchema,
  VerifyAuditResponseSchema,
} from "../../../gen/astrocyte/v1/audit_pb.js";
import { describeError } from "../../errors/describe-error.js";
import { CommandError } from "../command-error.js";
import { addConnectionOptions, type ConnectionOptions, withServiceClient } from "../connection.js";
import type { DateOptions } from "../input/parse-date.js";
import { addDateOptions, endOf, parseDateFlag, startOf } from "../options/date-flag.js";
import { parseCount, parseName } from "../options/flag-values.js";
import { formatTable } from "../output/table.js";
import { print, printMessage, printNote } from "../output/terminal.js";
import { counted } from "../output/wording.js";

interface ListOptions extends ConnectionOptions, DateOptions {
  readonly history?: boolean;
  readonly actor?: string;
  readonly type?: string;
  readonly since?: string;
  readonly until?: string;
  readonly limit?: number;
  readonly pageToken?: string;
  readonly json?: boolean;
}

interface VerifyOptions extends ConnectionOptions {
  readonly against?: string;
  readonly json?: boolean;
}

function toRow(record: AuditRecord): string[] {
  const { occurredAt, onBehalfOf, memoryIds } = record;
  const actor = record.actor || "(anonymous)";
  const details = Object.entries(record.details ?? {}).filter(([, value]) => value !== "");
  return [
    occurredAt ? timestampDate(occurredAt).toISOString() : "",
    record.eventType,
    record.bankId,
    onBehalfOf === "" ? actor : `${actor} for ${onBehalfOf}`,
    memoryIds.length === 0 ? "" : String(memoryIds.length),
    details.map(([key, value]) => `${key}=${JSON.stringify(value)}`).join(" "),
  ];
}

async function list(bankId: string | undefined, options: ListOptions): Promise<void> {
  const request = {
    ...(options.history ? { historyOf: bankId } : { bankId }),
    actor: options.actor,
    eventType: options.type,
    startTime: startOf(parseDateFlag("--since", options.since, options)),
    endTime: endOf(parseDateFlag("--until", options.until, options)),
    pageSize: options.limit,
    pageToken: options.pageToken,
  };
  const response = await withServiceClient(AdminService, options, (admin) =>
    admin.queryAudit(request),
  );
  if (options.json) {
    printMessage(QueryAuditResponseSchema, response);
    return;
  }
  const header = ["time", "event", "bank", "actor", "memories", "details"];
  const rows = response.records.map(toRow);
  print(rows.length === 0 ? "No records match." : formatTable(header, rows));
  if (response.nextPageToken !== "") {
    printNote(`For earlier records, add --page-token=${response.nextPageToken}`);
  }
}

async function readHeads(path: string): Promise<AuditHead[]> {
  try {
    return fromJsonString(VerifyAuditResponseSchema, await readFile(path, "utf8")).heads;
  } catch (error) {
    const cause = describeError(error);
    throw new CommandError(`--against needs the output of \`audit verify --json\`: ${cause}`);
  }
}

async function verify(bankId: string | undefined, options: VerifyOptions): Promise<void> {
  const heads = options.against === undefined ? [] : await readHeads(options.against);
  const expectedHeads = heads.filter(({ chain }) => bankId === undefined || chain === bankId);
  if (options.against !== undefined && expectedHeads.length === 0) {
    throw new CommandError("--against names a file with no head to compare with");
  }
  const response = await withServiceClient(AdminService, options, (admin) =>
    admin.verifyAudit({ bankId, expectedHeads }),
  );
  if (options.json) {
    printMessage(VerifyAuditResponseSchema, response);
  } else if (response.intact) {
    const records = counted(Number(response.recordCount), "record");
    print(`The audit log is intact: ${records} in ${counted(response.chainCount, "chain")}.`);
    print(`Digest: ${response.digest}`);
  } else {
    const rows = response.faults.map(({ chain, sequence, problem }) => [
      chain || "(service)",
      String(sequence),
      problem,
    ]);
    print(formatTable(["chain", "record", "problem"], rows));
  }
  if (!response.intact) {
    throw new CommandError("the audit log is broken");
  }
}

/** `astrocyte audit`: reads and verifies the audit log. */
export function createAuditCommand(): Command {
  const audit = new Command("audit").description("Read and verify the audit log");
  for (const command of [
    addDateOptions(new Command("list"))
      .description("List records, latest first")
      .argument("[bank]", "only this bank", parseName)
      .option("--history", "include earlier banks of the same name")
      .option("--actor <principal>", "only what was done by or for this principal", parseName)
      .option("--type <type>", "only this event, such as memory.deleted", parseName)
      .option("--since <date>", "only from this time")
      .option("--until <date>", "only up to this time")
      .option("--limit <count>", "the most to list (default: 100)", parseCount)
      .option("--page-token <token>", "go on from an earlier listing")
      .action(list),
    new Command("verify")
      .description("Check the hash chains, and exit with 1 if one is broken")
      .argument("[bank]", "only this bank's chain", parseName)
      .option("--against <file>", "earlier output of --json, whose heads must still be there")
      .action(verify),
  ]) {
    command.option("--json", "print the response as JSON");
    audit.addCommand(addConnectionOptions(command));
  }
  return audit;
}
