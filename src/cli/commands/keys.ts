import { create } from "@bufbuild/protobuf";
import { type Timestamp, timestampDate } from "@bufbuild/protobuf/wkt";
import { Command } from "commander";
import { AdminService } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import {
  type ApiKey,
  CreateApiKeyResponseSchema,
  ListApiKeysResponseSchema,
  RevokeApiKeyResponseSchema,
} from "../../../gen/astrocyte/v1/api_keys_pb.js";
import { addConnectionOptions, type ConnectionOptions, withServiceClient } from "../connection.js";
import type { DateOptions } from "../input/parse-date.js";
import type { KeyOptions } from "../keys/generate.js";
import { addDateOptions, endOf, parseDateFlag } from "../options/date-flag.js";
import { collectNames, parseName } from "../options/flag-values.js";
import { formatTable } from "../output/table.js";
import { print, printMessage, printNote } from "../output/terminal.js";

interface CommonOptions extends ConnectionOptions {
  readonly json?: boolean;
}

interface CreateOptions extends CommonOptions, KeyOptions, DateOptions {
  readonly name?: string;
  readonly expires?: string;
}

async function createKey(principal: string, options: CreateOptions): Promise<void> {
  const request = {
    principal,
    banks: options.bank,
    permissions: options.permission,
    name: options.name,
    expiresAt: endOf(parseDateFlag("--expires", options.expires, options)),
  };
  const response = await withServiceClient(AdminService, options, (client) =>
    client.createApiKey(request),
  );
  if (options.json) {
    printMessage(CreateApiKeyResponseSchema, response);
  } else {
    printNote(`Created key ${response.key?.keyId}. Its secret is shown only this once:`);
    print(response.secret);
  }
}

function formatTime(time: Timestamp | undefined): string {
  return time === undefined ? "-" : timestampDate(time).toISOString().replace(/\.\d+/, "");
}

function toRow(key: ApiKey): string[] {
  const limits = [key.banks, key.permissions].map((limit) => limit.join(",") || "any");
  const times = [key.createdAt, key.expiresAt, key.revokedAt].map(formatTime);
  return [key.keyId, key.principal, ...limits, ...times, key.name];
}

async function listKeys(principal: string | undefined, options: CommonOptions): Promise<void> {
  const keys: ApiKey[] = [];
  await withServiceClient(AdminService, options, async (client) => {
    let pageToken = "";
    do {
      const page = await client.listApiKeys({ principal, pageToken });
      keys.push(...page.keys);
      pageToken = page.nextPageToken;
    } while (pageToken !== "");
  });
  if (options.json) {
    printMessage(ListApiKeysResponseSchema, create(ListApiKeysResponseSchema, { keys }));
    return;
  }
  const header = [
    "Id",
    "Principal",
    "Banks",
    "Permissions",
    "Created",
    "Expires",
    "Revoked",
    "Name",
  ];
  print(keys.length === 0 ? "No keys." : formatTable(header, keys.map(toRow)));
}

async function revokeKey(keyId: string, options: CommonOptions): Promise<void> {
  const response = await withServiceClient(AdminService, options, (client) =>
    client.revokeApiKey({ keyId }),
  );
  if (options.json) {
    printMessage(RevokeApiKeyResponseSchema, response);
  } else {
    print(`Revoked key ${keyId} of ${response.key?.principal}.`);
  }
}

async function generateKey(principal: string, options: KeyOptions): Promise<void> {
  const { printNewKey } = await import("../keys/generate.js");
  printNewKey(principal, options);
}

function subcommand(name: string, description: string): Command {
  return new Command(name).description(description).option("--json", "print the result as JSON");
}

function addKeyOptions(command: Command): Command {
  return command
    .argument("<principal>", "whom the key authenticates")
    .option("-b, --bank <pattern>", "only these banks; repeatable", collectNames)
    .option(
      "-p, --permission <name>",
      "only these of read, write, forget and admin; repeatable",
      collectNames,
    );
}

/** `astrocyte keys`: makes, lists and revokes API keys. */
export function createKeysCommand(): Command {
  const generate = subcommand("generate", "Make a key for the configuration file, with no server");
  const creation = addKeyOptions(subcommand("create", "Make a key on the server"))
    .option("--name <text>", "what it is for")
    .option("--expires <date>", "when it stops working; a day alone means its end")
    .action(createKey);
  const list = subcommand("list", "List the keys that were made on the server")
    .argument("[principal]", "only this principal's", parseName)
    .action(listKeys);
  const revoke = subcommand("revoke", "Stop a key from working, at once and for good")
    .argument("<key-id>", "from `keys list`")
    .action(revokeKey);
  return new Command("keys")
    .description("Make, list and revoke API keys")
    .addCommand(addKeyOptions(generate).action(generateKey))
    .addCommand(addConnectionOptions(addDateOptions(creation)))
    .addCommand(addConnectionOptions(list))
    .addCommand(addConnectionOptions(revoke));
}
