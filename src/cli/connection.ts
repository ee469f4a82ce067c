import type { DescService } from "@bufbuild/protobuf";
import { type Client, Code, ConnectError, createClient } from "@connectrpc/connect";
import { type Command, InvalidArgumentError, Option } from "commander";
import { ErrorDetailSchema } from "../../gen/astrocyte/v1/errors_pb.js";
import { MemoryService } from "../../gen/astrocyte/v1/memory_service_pb.js";
import { printableLine } from "../text/printable.js";
import { CommandError } from "./command-error.js";
import { parseCount } from "./options/flag-values.js";

export type MemoryClient = Client<typeof MemoryService>;

/** How to reach a server. Every command that calls one takes these flags. */
export interface ConnectionOptions {
  readonly url?: string;
  /** In seconds, for each call. */
  readonly timeout?: number;
}

const DEFAULT_URL = "http://127.0.0.1:8080";

/** A day. Timers overflow, and fire at once, at about 25 days. */
const MAX_TIMEOUT_SECONDS = 86_400;

/** System errors which mean that no server was reached, as opposed to a call that broke off. */
const UNREACHED = /\b(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH)\b/;

function parseUrl(value: string): string {
  const withScheme = value.includes("://") ? value : `http://${value}`;
  const url = URL.canParse(withScheme) ? new URL(withScheme) : undefined;
  if (url === undefined || !["http:", "https:"].includes(url.protocol)) {
    throw new InvalidArgumentError(`Expected an address such as ${DEFAULT_URL}.`);
  }
  return `${url.origin}${url.pathname}`.replace(/\/$/, "");
}

function parseTimeout(value: string): number {
  return Math.min(parseCount(value), MAX_TIMEOUT_SECONDS);
}

/** The `--url` flag, with no default. */
export function createUrlOption(help: string): Option {
  return new Option("--url <url>", help).argParser(parseUrl);
}

/** Adds the connection flags. `urlHelp` is for a command that has no default server. */
export function addConnectionOptions(command: Command, urlHelp?: string): Command {
  const url = createUrlOption(urlHelp ?? "the server's address");
  if (urlHelp === undefined) {
    url.env("ASTROCYTE_URL").default(DEFAULT_URL);
  }
  return command
    .optionsGroup("Connection:")
    .addOption(url)
    .option("--timeout <seconds>", "give up on a call after this long", parseTimeout);
}

function describeFailure(error: ConnectError, url: string): string {
  const [detail] = error.findDetails(ErrorDetailSchema);
  if (detail !== undefined) {
    const isServerFault = error.code === Code.Internal;
    return isServerFault ? `${error.rawMessage} (request ${detail.requestId})` : error.rawMessage;
  }
  const cause = error.cause instanceof Error && "code" in error.cause ? error.cause.code : "";
  if (UNREACHED.test(`${cause} ${error.rawMessage}`)) {
    return `nothing answers at ${url}. Start a server with \`astrocyte serve\`, or name one with --url or ASTROCYTE_URL.`;
  }
  return `the call to ${url} failed: ${error.message}`;
}

/** Runs `work` with a client of one service, and turns a failed call into a `CommandError`. */
export async function withServiceClient<Service extends DescService, Result>(
  service: Service,
  options: ConnectionOptions,
  work: (client: Client<Service>) => Promise<Result>,
): Promise<Result> {
  const { createConnectTransport } = await import("@connectrpc/connect-node");
  const url = options.url ?? DEFAULT_URL;
  const transport = createConnectTransport({
    baseUrl: url,
    httpVersion: "1.1",
    defaultTimeoutMs: options.timeout === undefined ? undefined : options.timeout * 1000,
  });
  try {
    return await work(createClient(service, transport));
  } catch (error) {
    if (error instanceof ConnectError) {
      throw new CommandError(printableLine(describeFailure(error, url)));
    }
    throw error;
  }
}

/** `withServiceClient` for MemoryService. */
export function withClient<Result>(
  options: ConnectionOptions,
  work: (client: MemoryClient) => Promise<Result>,
): Promise<Result> {
  return withServiceClient(MemoryService, options, work);
}
