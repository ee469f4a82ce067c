import { readFileSync } from "node:fs";
import { createSecureContext, type SecureContextOptions } from "node:tls";
import { type Command, Option } from "commander";
import { ON_BEHALF_OF_HEADER } from "../../access/authentication/on-behalf-of.js";
import { isPrincipal } from "../../access/authentication/tokens/principal.js";
import { describeError } from "../../errors/describe-error.js";
import { printableLine } from "../../text/printable.js";
import { CommandError } from "../command-error.js";

/** Who a command calls as, and which server it believes. */
export interface CredentialOptions {
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
  readonly token?: string;
  readonly apiKey?: string;
  readonly onBehalfOf?: string;
}

const FLAGS = [
  ["--ca <file>", "ASTROCYTE_CA", "the CA of the server's certificate (default: the public ones)"],
  ["--cert <file>", "ASTROCYTE_CERT", "a client certificate"],
  ["--key <file>", "ASTROCYTE_KEY", "that certificate's private key"],
  ["--token <jwt>", "ASTROCYTE_TOKEN", "a bearer token"],
  ["--api-key <key>", "ASTROCYTE_API_KEY", "an API key"],
  [
    "--on-behalf-of <principal>",
    "ASTROCYTE_ON_BEHALF_OF",
    "do only what this principal may do too",
  ],
] as const;

const VISIBLE_ASCII = /^[!-~]+$/;

/** Adds the flags of `CredentialOptions`. */
export function addCredentialOptions(command: Command): Command {
  command.optionsGroup("Credentials:");
  for (const [flags, variable, help] of FLAGS) {
    command.addOption(new Option(flags, help).env(variable));
  }
  return command;
}

function readPem(flag: string, path: string | undefined): string | undefined {
  if (!path) {
    return undefined;
  }
  let pem: string;
  try {
    pem = readFileSync(path, "utf8");
  } catch (error) {
    throw new CommandError(printableLine(`${flag} cannot be read: ${describeError(error)}`));
  }
  if (!pem.includes("-----BEGIN ")) {
    throw new CommandError(`${flag} is not a PEM file`);
  }
  return pem;
}

/** Reads the files that the flags name. Undefined if they name none. */
export function readTlsOptions({
  ca,
  cert,
  key,
}: CredentialOptions): SecureContextOptions | undefined {
  if (Boolean(cert) !== Boolean(key)) {
    throw new CommandError("--cert and --key go together");
  }
  if (!ca && !cert) {
    return undefined;
  }
  const files = {
    ca: readPem("--ca", ca),
    cert: readPem("--cert", cert),
    key: readPem("--key", key),
  };
  try {
    createSecureContext(files);
  } catch (error) {
    throw new CommandError(`--cert and --key cannot be used: ${describeError(error)}`);
  }
  return files;
}

/** Checked here, since Commander's and Node's own errors would print the secret. */
function checkSecret(flag: string, secret: string): string {
  if (!VISIBLE_ASCII.test(secret.trim())) {
    throw new CommandError(`${flag} must be one word of ASCII`);
  }
  return secret.trim();
}

/** The headers that carry the flags' token and principal. */
export function credentialHeaders({ token, apiKey, onBehalfOf }: CredentialOptions): Headers {
  const headers = new Headers();
  if (token && apiKey) {
    throw new CommandError(
      "give --token (ASTROCYTE_TOKEN) or --api-key (ASTROCYTE_API_KEY), not both",
    );
  }
  if (token) {
    headers.set("authorization", `Bearer ${checkSecret("--token", token)}`);
  }
  if (apiKey) {
    headers.set("x-api-key", checkSecret("--api-key", apiKey));
  }
  // An empty one is refused: dropping it, as from an unset shell variable, would widen the call.
  if (onBehalfOf !== undefined) {
    if (!isPrincipal(onBehalfOf)) {
      throw new CommandError("--on-behalf-of must be a principal, such as user:ada");
    }
    headers.set(ON_BEHALF_OF_HEADER, Buffer.from(onBehalfOf).toString("latin1"));
  }
  return headers;
}
