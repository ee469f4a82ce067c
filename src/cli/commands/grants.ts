import { create } from "@bufbuild/protobuf";
import { Command } from "commander";
import { AdminService } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import {
  type Grant,
  GrantSchema,
  ListGrantsResponseSchema,
  RevokeGrantResponseSchema,
} from "../../../gen/astrocyte/v1/grants_pb.js";
import { addConnectionOptions, type ConnectionOptions, withServiceClient } from "../connection.js";
import { formatTable } from "../output/table.js";
import { print, printMessage } from "../output/terminal.js";

interface GrantOptions extends ConnectionOptions {
  readonly json?: boolean;
}

function formatGrants(grants: readonly Grant[]): string {
  const rows = grants.map(({ bankId, principal, permissions, grantId, createdBy }) => [
    bankId,
    principal,
    permissions.join(","),
    grantId || "(configuration)",
    createdBy,
  ]);
  return formatTable(["bank", "principal", "permissions", "id", "made by"], rows);
}

async function make(
  bankId: string,
  principal: string,
  names: string[],
  options: GrantOptions,
): Promise<void> {
  const permissions = names.flatMap((name) => name.split(","));
  const { grant = create(GrantSchema) } = await withServiceClient(AdminService, options, (admin) =>
    admin.createGrant({ bankId, principal, permissions }),
  );
  if (options.json) {
    printMessage(GrantSchema, grant);
  } else {
    print(formatGrants([grant]));
  }
}

async function list(bankId: string | undefined, options: GrantOptions): Promise<void> {
  const all = create(ListGrantsResponseSchema);
  await withServiceClient(AdminService, options, async (admin) => {
    do {
      const page = await admin.listGrants({ bankId, pageToken: all.nextPageToken });
      all.grants.push(...page.grants);
      all.nextPageToken = page.nextPageToken;
    } while (all.nextPageToken !== "");
  });
  if (options.json) {
    printMessage(ListGrantsResponseSchema, all);
  } else {
    print(all.grants.length === 0 ? "There are no grants." : formatGrants(all.grants));
  }
}

async function revoke(bankId: string, grantId: string, options: GrantOptions): Promise<void> {
  const response = await withServiceClient(AdminService, options, (admin) =>
    admin.revokeGrant({ bankId, grantId }),
  );
  if (options.json) {
    printMessage(RevokeGrantResponseSchema, response);
  } else {
    print(`Revoked grant ${grantId}.`);
  }
}

/** `astrocyte grants`: makes, lists and revokes grants. */
export function createGrantsCommand(): Command {
  const grants = new Command("grants").description("Make, list and revoke grants");
  for (const command of [
    new Command("create")
      .description("Let a principal act on a bank")
      .argument("<bank>", "a bank, or a quoted pattern such as 'team-*'")
      .argument("<principal>", "a principal, or such a pattern")
      .argument("<permissions...>", "of read, write, forget and admin, or '*' for all")
      .action(make),
    new Command("list")
      .description("List the grants of the configuration and those made since")
      .argument("[bank]", "only those made on exactly this bank or pattern")
      .action(list),
    new Command("revoke")
      .description("End a grant that was made at run time")
      .argument("<bank>", "the bank or pattern, as in the grant")
      .argument("<id>")
      .action(revoke),
  ]) {
    command.option("--json", "print the response as JSON");
    grants.addCommand(addConnectionOptions(command));
  }
  return grants;
}
