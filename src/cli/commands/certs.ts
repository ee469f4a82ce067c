import { Command } from "commander";
import type { CertsOptions } from "../certs/make-certificates.js";
import { collectClients, collectHosts } from "../certs/names.js";
import { parseName, wholeNumberParser } from "../options/flag-values.js";

const DEFAULT_DAYS = 365;

/** The longest that Apple's systems accept for a server's certificate. */
const MAX_DAYS = 825;

async function certs(options: CertsOptions): Promise<void> {
  const { makeCertificates } = await import("../certs/make-certificates.js");
  await makeCertificates(options);
}

/** `astrocyte certs`: a CA and certificates for trying out mTLS. */
export function createCertsCommand(): Command {
  return new Command("certs")
    .description("Make a development CA, with server and client certificates")
    .option("--dir <folder>", "where to write them; a CA there is reused", parseName, "certs")
    .option("--host <host>", "a name or address besides loopback (repeatable)", collectHosts)
    .option("--client <id>", "a name, a SPIFFE id, or NAME=SPIFFE_ID (repeatable)", collectClients)
    .option("--days <count>", "how long they last", wholeNumberParser(1, MAX_DAYS), DEFAULT_DAYS)
    .option("--force", "replace server and client certificates that exist, but never the CA")
    .action(certs);
}
