import { statSync } from "node:fs";
import { CommandError } from "../command-error.js";
import { readSource, STANDARD_INPUT, unifyLineEndings } from "../input/source.js";
import { quoted } from "../output/wording.js";
import { formatOfPath, type ReadOptions, readItems } from "./read-items.js";
import type { PlacedItem } from "./send-items.js";

export interface GatherOptions extends ReadOptions {
  readonly file?: string[];
  /** Takes the arguments literally, even where they name files. */
  readonly text?: boolean;
  readonly encoding?: string;
}

function isFile(argument: string): boolean {
  try {
    return argument === STANDARD_INPUT || !statSync(argument).isDirectory();
  } catch {
    // Ordinary text fails as a path in many ways: it is missing, too long, or runs through a file.
    return false;
  }
}

/** Storing a mistyped file name as a memory would look like success. */
function refuseFileNames(words: readonly string[]): void {
  const isPathLike = (word: string): boolean =>
    !/\s|:\/\//.test(word) && (formatOfPath(word) !== undefined || word.endsWith("/"));
  const missing = words.find((word) => !isFile(word));
  if (missing !== undefined && words.every((word) => isFile(word) || isPathLike(word))) {
    throw new CommandError(`${quoted(missing)} is not a file. To retain it as text, pass --text.`);
  }
}

/** Reads everything that `retain` was given: its arguments, its files, or else standard input. */
export async function gatherItems(
  words: readonly string[],
  options: GatherOptions,
): Promise<PlacedItem[]> {
  const paths = [...(options.file ?? [])];
  const groups: PlacedItem[][] = [];
  if (!options.text) {
    refuseFileNames(words);
  }
  if (!options.text && words.every(isFile)) {
    for (const path of words.filter((word) => word !== STANDARD_INPUT)) {
      options.onNote(`Reading the file ${quoted(path)}. To retain its name instead, pass --text.`);
    }
    paths.push(...words);
  } else if (words.length > 0) {
    const source = { name: "argument", text: unifyLineEndings(words.join(" ")) };
    groups.push(readItems(source, { ...options, format: options.format ?? "text" }));
  }
  if (words.length === 0 && paths.length === 0) {
    if (process.stdin.isTTY) {
      throw new CommandError("give the text to retain, name a --file, or pipe it in");
    }
    paths.push(STANDARD_INPUT);
  }
  for (const path of paths) {
    const source = await readSource(path, options.encoding);
    const items = readItems(source, options);
    if (items.length === 0) {
      options.onNote(`${source.name} is empty.`);
    }
    groups.push(items);
  }
  return groups.flat();
}
