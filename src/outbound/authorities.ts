import { readFileSync } from "node:fs";
import { describeError } from "../errors/describe-error.js";
import { parsePemCertificates } from "../text/certificates.js";
import { decodeText } from "../text/decode.js";
import { badSetting } from "./outbound-error.js";

/** Splits a bundle into its certificates. Errors name `setting`. */
export function parseAuthorities(pem: string, setting: string): string[] {
  return parsePemCertificates(pem, (problem) => badSetting(setting, problem)).map(String);
}

/** The certificates in a bundle's file. Errors name `setting`. */
export function readAuthorities(path: string, setting: string): string[] {
  let pem: string;
  try {
    pem = decodeText(readFileSync(path));
  } catch (error) {
    throw badSetting(setting, `cannot be read as PEM text: ${describeError(error)}`);
  }
  return parseAuthorities(pem, setting);
}
