import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { type Issued, issueCertificate } from "../../src/cli/certs/issue.js";

export const DAY_MS = 86_400_000;

/** A CA: a root, or an intermediate of `parent`. */
export function makeAuthority(commonName: string, parent?: Issued): Promise<Issued> {
  const expiresAt = Date.now() + 30 * DAY_MS;
  return issueCertificate({ role: "authority", commonName, expiresAt }, parent);
}

/** For localhost and 127.0.0.1. */
export function makeServerCertificate(authority: Issued): Promise<Issued> {
  const names = [
    { type: "dns", value: "localhost" },
    { type: "ip", value: "127.0.0.1" },
  ] as const;
  const expiresAt = Date.now() + DAY_MS;
  return issueCertificate({ role: "server", commonName: "server", names, expiresAt }, authority);
}

export function makeClientCertificate(
  authority: Issued,
  uri: string,
  expiresAt = Date.now() + DAY_MS,
): Promise<Issued> {
  const names = [{ type: "url", value: uri }] as const;
  return issueCertificate({ role: "client", commonName: "client", names, expiresAt }, authority);
}

/** Writes the files of a `tls` block, for one test, and gives that block. */
export function writeTlsFiles(server: Issued, clientAuthorities: string) {
  const folder = mkdtempSync(join(tmpdir(), "astrocyte-tls-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const files = {
    cert_file: join(folder, "server.crt"),
    key_file: join(folder, "server.key"),
    client_ca_file: join(folder, "ca.crt"),
  };
  writeFileSync(files.cert_file, server.cert);
  writeFileSync(files.key_file, server.key);
  writeFileSync(files.client_ca_file, clientAuthorities);
  return files;
}
