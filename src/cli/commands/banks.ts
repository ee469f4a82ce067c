import { create, type JsonObject } from "@bufbuild/protobuf";
import { timestampDate } from "@bufbuild/protobuf/wkt";
import type { Client } from "@connectrpc/connect";
import { Command, InvalidArgumentError } from "commander";
import { parse, stringify } from "yaml";
import { AdminService } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import {
  type Bank,
  BankSchema,
  DeleteBankResponseSchema,
  ListBanksResponseSchema,
} from "../../../gen/astrocyte/v1/banks_pb.js";
import { addConnectionOptions, type ConnectionOptions, withServiceClient } from "../connection.js";
import { formatTable } from "../output/table.js";
import { print, printMessage, warnIfDegraded } from "../output/terminal.js";
import { counted } from "../output/wording.js";
import { readAllBanks } from "../read-all-banks.js";
import { createOverviewCommand, createResumeCommand } from "./bank-overview.js";

type Admin = Client<typeof AdminService>;

interface BankOptions extends ConnectionOptions {
  readonly json?: boolean;
  readonly owner?: string;
  readonly settings?: JsonObject;
  readonly reason?: string;
}

function parseSettings(text: string): JsonObject {
  try {
    const settings = parse(text);
    if (typeof settings === "object" && settings !== null && !Array.isArray(settings)) {
      return settings;
    }
  } catch {
    // Reported below, with an example that says more than the parser would.
  }
  throw new InvalidArgumentError("Expected a YAML or JSON mapping, such as '{profile: support}'.");
}

function formatBanks(banks: readonly Bank[]): string {
  const rows = banks.map(({ bankId, memoryCount, owner, createdAt, settings }) => [
    bankId,
    `${memoryCount}`,
    owner,
    createdAt === undefined ? "" : timestampDate(createdAt).toISOString(),
    Object.keys(settings ?? {}).join(", "),
  ]);
  return formatTable(["bank", "memories", "owner", "created", "settings"], rows);
}

async function showBank(
  options: BankOptions,
  call: (admin: Admin) => Promise<{ bank?: Bank }>,
): Promise<void> {
  const { bank = create(BankSchema) } = await withServiceClient(AdminService, options, call);
  if (options.json) {
    printMessage(BankSchema, bank);
  } else {
    print(`${formatBanks([bank])}\n\n${stringify({ policy: bank.policy }).trimEnd()}`);
  }
}

async function list(options: BankOptions): Promise<void> {
  const banks = await withServiceClient(AdminService, options, (admin) =>
    readAllBanks((pageToken) => admin.listBanks({ pageToken })),
  );
  const all = create(ListBanksResponseSchema, { banks });
  if (options.json) {
    printMessage(ListBanksResponseSchema, all);
  } else {
    print(all.banks.length === 0 ? "There are no banks." : formatBanks(all.banks));
  }
}

async function remove(bankId: string, options: BankOptions): Promise<void> {
  const response = await withServiceClient(AdminService, options, (admin) =>
    admin.deleteBank({ bankId, reason: options.reason }),
  );
  if (options.json) {
    printMessage(DeleteBankResponseSchema, response);
  } else {
    print(`Deleted bank ${bankId} with ${counted(response.deletedCount, "memory", "memories")}.`);
  }
  warnIfDegraded(response.degraded, "these indexes are cleared when they return");
}

function changeCommand(name: string, method: "createBank" | "configureBank"): Command {
  return new Command(name)
    .argument("<bank>")
    .option("--owner <principal>", "who owns it")
    .option(
      "--settings <yaml>",
      "all its own policy, as under banks.<id> in the configuration",
      parseSettings,
    )
    .action((bankId: string, options: BankOptions) =>
      showBank(options, (admin) =>
        admin[method]({ bankId, owner: options.owner, settings: options.settings }),
      ),
    );
}

/** `astrocyte banks`: shows, creates, configures, resumes and deletes banks. */
export function createBanksCommand(): Command {
  const banks = new Command("banks").description(
    "Show, create, configure, resume and delete banks",
  );
  for (const command of [
    createOverviewCommand(list),
    new Command("list").description("List all banks").action(list),
    new Command("get")
      .description("Show a bank with the policy in force")
      .argument("<bank>")
      .action((bankId: string, options: BankOptions) =>
        showBank(options, (admin) => admin.getBank({ bankId })),
      ),
    changeCommand("create", "createBank").description("Create a bank ahead of its first memory"),
    changeCommand("configure", "configureBank").description("Change a bank's settings or owner"),
    createResumeCommand(),
    new Command("delete")
      .description("Erase a bank with its memories, settings and grants; this cannot be undone")
      .argument("<bank>")
      .option("--reason <text>", "why, for the audit log")
      .action(remove),
  ]) {
    command.option("--json", "print the response as JSON");
    banks.addCommand(addConnectionOptions(command), { isDefault: command.name() === "overview" });
  }
  return banks;
}
