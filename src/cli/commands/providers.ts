import type { JsonValue } from "@bufbuild/protobuf";
import { Command } from "commander";
import { AdminService } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import {
  ListProvidersResponseSchema,
  type Provider,
  ProviderHealth,
} from "../../../gen/astrocyte/v1/providers_pb.js";
import { printableLine } from "../../text/printable.js";
import { addConnectionOptions, type ConnectionOptions, withServiceClient } from "../connection.js";
import { formatTable } from "../output/table.js";
import { print, printMessage } from "../output/terminal.js";

interface ProvidersOptions extends ConnectionOptions {
  readonly json?: boolean;
}

const HEADER = ["kind", "name", "version", "where", "protocol", "health", "capabilities"];

const HEALTH_WORDS: Partial<Record<ProviderHealth, string>> = {
  [ProviderHealth.SERVING]: "serving",
  [ProviderHealth.NOT_SERVING]: "NOT SERVING",
};

function formatCapability([name, value]: [string, JsonValue]): string[] {
  if (typeof value === "boolean") {
    return value ? [name] : [];
  }
  const text = String(value).replace(/FILTER_KIND_(\w+)/g, (_, kind: string) => kind.toLowerCase());
  return text === "" ? [] : [`${name}=${text}`];
}

function formatKind({ kind, instance }: Provider): string {
  return instance === "" ? kind : `${kind}:${instance}`;
}

function toRow(provider: Provider): string[] {
  return [
    formatKind(provider),
    provider.name,
    provider.version,
    provider.address || "built in",
    provider.protocolVersion === 0 ? "" : String(provider.protocolVersion),
    HEALTH_WORDS[provider.health] ?? "unchecked",
    Object.entries(provider.capabilities ?? {})
      .flatMap(formatCapability)
      .join(" "),
  ];
}

async function listProviders(options: ProvidersOptions): Promise<void> {
  const response = await withServiceClient(AdminService, options, (admin) =>
    admin.listProviders({}),
  );
  if (options.json) {
    printMessage(ListProvidersResponseSchema, response);
    return;
  }
  print(formatTable(HEADER, response.providers.map(toRow)));
  for (const provider of response.providers.filter((each) => each.problem !== "")) {
    print(printableLine(`${formatKind(provider)}: ${provider.problem}`));
  }
}

/** `astrocyte providers`: shows what a running server relies on. */
export function createProvidersCommand(): Command {
  const command = new Command("providers")
    .description("List a server's providers and plugins, with their capabilities and health")
    .option("--json", "print the response as JSON")
    .action(listProviders);
  return addConnectionOptions(command);
}
