import { isIP } from "node:net";
import { InvalidArgumentError } from "commander";

/** A client certificate to make. */
export interface ClientName {
  /** Of its files, and its common name. */
  readonly name: string;
  readonly spiffeId: string;
}

const TRUST_DOMAIN = "astrocyte.local";

/** The most that a common name may hold is 64 characters. */
const SHORT_NAME = /^\w[\w.-]{0,63}$/;
const SPIFFE_ID = /^spiffe:\/\/[a-z0-9._-]+(\/\w[\w.-]*)+$/;
const DNS_NAME = /^(\*\.)?[a-z0-9_-]+(\.[a-z0-9_-]+)*$/i;

/** The files of the CA and the server have these names. */
const RESERVED_NAMES = ["ca", "server"];

/** Reads `NAME`, `SPIFFE_ID` or `NAME=SPIFFE_ID`. */
export function parseClient(value: string): ClientName {
  const [, given, id = ""] = /^(?:([^=]*)=)?(.*)$/s.exec(value) ?? [];
  const spiffeId = SHORT_NAME.test(id) ? `spiffe://${TRUST_DOMAIN}/${id}` : id;
  const name = given ?? spiffeId.slice(spiffeId.lastIndexOf("/") + 1);
  if (!SPIFFE_ID.test(spiffeId) || !SHORT_NAME.test(name)) {
    throw new InvalidArgumentError(
      "Expected a name such as api, or spiffe://example.org/shop/api.",
    );
  }
  if (RESERVED_NAMES.includes(name.toLowerCase())) {
    throw new InvalidArgumentError(`${name}.crt is not for a client. Write NAME=${spiffeId}.`);
  }
  return { name, spiffeId };
}

/** Gathers the values of `--client`. */
export function collectClients(value: string, earlier: readonly ClientName[] = []): ClientName[] {
  const client = parseClient(value);
  if (earlier.some(({ name }) => name.toLowerCase() === client.name.toLowerCase())) {
    throw new InvalidArgumentError(`${client.name}.crt is taken. Write NAME=${client.spiffeId}.`);
  }
  return [...earlier, client];
}

/** Gathers the values of `--host`. */
export function collectHosts(value: string, earlier: readonly string[] = []): string[] {
  if (!DNS_NAME.test(value) && (isIP(value) === 0 || value.includes("%"))) {
    throw new InvalidArgumentError("Expected a host name or an IP address, with no port.");
  }
  return [...earlier, value];
}
