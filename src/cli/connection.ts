import type { DescService } from "@bufbuild/protobuf";
import {
  type Client,
  Code,
  ConnectError,
  createClient,
  type Interceptor,
} from "@connectrpc/connect";
import { type Command, InvalidArgumentError, Option } from "commander";
import { ErrorDetailSchema } from "../../gen/astrocyte/v1/errors_pb.js";
import { MemoryService } from "../../gen/astrocyte/v1/memory_service_pb.js";
import { printableLine } from "../text/printable.js";
import { CommandError } from "./command-error.js";
import {
  addCredentialOptions,
  type CredentialOptions,
  credentialHeaders,
  readTlsOptions,
} from "./options/credential-options.js";
import { parseCount } from "./options/flag-values.js";

export type MemoryClient = Client<typeof MemoryService>;

/** How to reach a server. Every command that calls one takes these flags. */
export interface ConnectionOptions extends CredentialOptions {
  readonly url?: string;
  /** In seconds, for each call. */
  readonly timeout?: number;
}

const DEFAULT_URL = "http://127.0.0.1:8080";
const DEFAULT_TLS_URL = "https://127.0.0.1:8080";

/** A day. Timers overflow, and fire at once, at about 25 days. */
const MAX_TIMEOUT_SECONDS = 86_400;

/** System errors which mean that no server was reached, as opposed to a call that broke off. */
const UNREACHED = /\b(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH)\b/;

/** OpenSSL's names for a certificate that leads to no CA that is trusted. */
const UNKNOWN_AUTHORITY = /UNABLE_TO_(VERIFY_LEAF|GET_ISSUER)|SELF_SIGNED_CERT/;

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
  const url = createUrlOption(
    urlHelp ?? `the server's address (default: ${DEFAULT_URL}, or https with --ca or --cert)`,
  );
  if (urlHelp === undefined) {
    url.env("ASTROCYTE_URL");
  }
  command
    .optionsGroup("Connection:")
    .addOption(url)
    .option("--timeout <seconds>", "give up on a call after this long", parseTimeout);
  return addCredentialOptions(command);
}

/** Why a call to `url` failed, with what to do about it. */
export function describeFailure(error: ConnectError, url: string): string {
  const [detail] = error.findDetails(ErrorDetailSchema);
  if (detail !== undefined) {
    const isServerFault = error.code === Code.Internal;
    if (error.code === Code.Unauthenticated) {
      return `${error.rawMessage} (see --cert, --token and --api-key)`;
    }
    return isServerFault ? `${error.rawMessage} (request ${detail.requestId})` : error.rawMessage;
  }
  const cause = error.cause instanceof Error && "code" in error.cause ? error.cause.code : "";
  if (UNREACHED.test(`${cause} ${error.rawMessage}`)) {
    return `nothing answers at ${url}. Start a server with \`astrocyte serve\`, or name one with --url or ASTROCYTE_URL.`;
  }
  if (UNKNOWN_AUTHORITY.test(`${cause}`)) {
    return `the certificate of ${url} is not from a trusted CA. Name its CA with --ca.`;
  }
  if (cause === "ECONNRESET" && url.startsWith("http:")) {
    return `the call to ${url} failed: ${error.message}. If the server has TLS, use https.`;
  }
  return `the call to ${url} failed: ${error.message}`;
}

/** Refuses TLS options that a cleartext address would leave unused. */
export function requireHttps(url: string, tls: object | undefined): void {
  if (tls !== undefined && !url.startsWith("https:")) {
    throw new CommandError(`--ca and --cert need an https address, and ${url} is not one`);
  }
}

function sendingHeaders(headers: Headers): Interceptor {
  return (next) => (request) => {
    for (const [name, value] of headers) {
      request.header.set(name, value);
    }
    return next(request);
  };
}

/** Runs `work` with a client of one service, and turns a failed call into a `CommandError`. */
export async function withServiceClient<Service extends DescService, Result>(
  service: Service,
  options: ConnectionOptions,
  work: (client: Client<Service>) => Promise<Result>,
): Promise<Result> {
  const { createConnectTransport } = await import("@connectrpc/connect-node");
  const tls = readTlsOptions(options);
  const headers = credentialHeaders(options);
  const url = options.url ?? (tls === undefined ? DEFAULT_URL : DEFAULT_TLS_URL);
  requireHttps(url, tls);
  const transport = createConnectTransport({
    baseUrl: url,
    httpVersion: "1.1",
    nodeOptions: tls,
    interceptors: [sendingHeaders(headers)],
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
