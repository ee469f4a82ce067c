import { InvalidArgumentError, Option } from "commander";

function parseEncoding(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    throw new InvalidArgumentError("Expected a name such as utf-8, windows-1252 or shift_jis.");
  }
}

/** The `--encoding` flag of commands that read files. */
export function createEncodingOption(): Option {
  const help = "the input's encoding (default: UTF-8 or UTF-16, detected)";
  return new Option("--encoding <name>", help).argParser(parseEncoding);
}
