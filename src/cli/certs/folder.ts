import { createPrivateKey, X509Certificate } from "node:crypto";
import { existsSync } from "node:fs";
import { readFile, rm, writeFile } from "node:fs/promises";
import { resolve } from "node:path";
import { describeError } from "../../errors/describe-error.js";
import { CommandError } from "../command-error.js";
import type { Issued } from "./issue.js";

/** Where a certificate and its key are kept. */
export interface PairPaths {
  readonly cert: string;
  readonly key: string;
}

/** The absolute paths of NAME.crt and NAME.key. */
export function pathsOf(folder: string, name: string): PairPaths {
  return { cert: resolve(folder, `${name}.crt`), key: resolve(folder, `${name}.key`) };
}

/** Whether either file is there. */
export function isTaken(paths: PairPaths): boolean {
  return existsSync(paths.cert) || existsSync(paths.key);
}

/** Writes a pair, with a key that only its owner can read. */
export async function writePair(paths: PairPaths, { cert, key }: Issued): Promise<void> {
  // A file that is written over would keep its mode.
  await Promise.all([paths.cert, paths.key].map((path) => rm(path, { force: true })));
  await writeFile(paths.key, key, { mode: 0o600, flag: "wx" });
  await writeFile(paths.cert, cert, { flag: "wx" });
}

/** Reads a CA that an earlier run made. */
export async function readAuthority(paths: PairPaths): Promise<Issued> {
  try {
    const cert = await readFile(paths.cert, "utf8");
    const key = await readFile(paths.key, "utf8");
    const certificate = new X509Certificate(cert);
    const isOurKind = certificate.publicKey.asymmetricKeyDetails?.namedCurve === "prime256v1";
    if (!certificate.ca || !isOurKind || !certificate.checkPrivateKey(createPrivateKey(key))) {
      throw new Error("they are not a P-256 CA and its key");
    }
    if (Date.parse(certificate.validTo) < Date.now()) {
      throw new Error("the CA has expired");
    }
    return { cert, key };
  } catch (error) {
    const problem = `cannot sign with ${paths.cert} and ${paths.key}: ${describeError(error)}`;
    throw new CommandError(`${problem}. Choose another --dir.`);
  }
}
