import { extname } from "node:path";
import { create } from "@bufbuild/protobuf";
import { RetainItemSchema } from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { LIMITS } from "../../memory/limits.js";
import { CommandError } from "../command-error.js";
import type { DateOptions } from "../input/parse-date.js";
import { placeIn, type Source } from "../input/source.js";
import type { Progress } from "../output/progress.js";
import { counted, quoted } from "../output/wording.js";
import { toRetainItem } from "./json-item.js";
import { readJsonRecords } from "./json-records.js";
import type { PlacedItem } from "./send-items.js";
import { readTextUnits, type Split } from "./text-units.js";

export const FORMATS = ["text", "markdown", "json", "jsonl"] as const;
export type Format = (typeof FORMATS)[number];

export interface ReadOptions extends DateOptions {
  readonly format?: Format;
  readonly split?: Split;
  /** For text, in place of the file's path. */
  readonly source?: string;
  /** For text, in place of the type that its format implies. */
  readonly contentType?: string;
  /** Told of what the user may not expect, such as keys that went to metadata. */
  readonly onNote: (message: string) => void;
  readonly progress?: Progress;
}

const EXTENSIONS: Record<string, Format> = {
  ".txt": "text",
  ".md": "markdown",
  ".markdown": "markdown",
  ".json": "json",
  ".jsonl": "jsonl",
  ".ndjson": "jsonl",
};

/** Narrower than a first bracket, since a chat log may begin with "[10:32]". */
const JSON_START = /^\s*(?:(?:\[\s*)?\{\s*["}]|\[\s*(?:"|\]\s*$))/;

/** Enough to show what happened to a file's keys, however many it has. */
const MAX_LISTED_KEYS = 10;

/** The format that a file's name implies, if any. */
export function formatOfPath(path: string): Format | undefined {
  return EXTENSIONS[extname(path).toLowerCase()];
}

function readText(source: Source, isMarkdown: boolean, options: ReadOptions): PlacedItem[] {
  const units = readTextUnits(source, { split: options.split, isMarkdown });
  if (options.split === undefined && units.length > 1) {
    const parts = counted(units.length, "part");
    options.onNote(`${source.name} is longer than a memory may be, so it is retained in ${parts}.`);
  }
  return units.map(({ line, text }) => ({
    place: placeIn(source, line),
    item: create(RetainItemSchema, {
      content: text,
      contentType: options.contentType ?? (isMarkdown ? "markdown" : undefined),
      source: options.source ?? source.path,
    }),
  }));
}

function readJson(source: Source, format: "json" | "jsonl", options: ReadOptions): PlacedItem[] {
  if (options.split !== undefined) {
    throw new CommandError(`--split is for text, but ${source.name} is JSON; see --format`);
  }
  const otherKeys = new Set<string>();
  const itemOptions = { ...options, onOtherKey: (key: string) => otherKeys.add(key) };
  const records = readJsonRecords(source, format, options.onNote);
  const items = records.map((record, index) => {
    options.progress?.update(`Reading ${source.name}`, index + 1, records.length);
    const item = toRetainItem(record, itemOptions);
    if (Buffer.byteLength(item.content) > LIMITS.contentBytes) {
      const problem = `the text is longer than a memory may be (${LIMITS.contentBytes} bytes)`;
      throw new CommandError(`${record.place}: ${problem}; make it several items`);
    }
    return { place: record.place, item };
  });
  if (otherKeys.size > 0) {
    const listed = [...otherKeys].slice(0, MAX_LISTED_KEYS).map(quoted).join(", ");
    const more = otherKeys.size > MAX_LISTED_KEYS ? " and more" : "";
    options.onNote(`${source.name}: kept in metadata: ${listed}${more}`);
  }
  return items;
}

/** Reads a source in the format that the options, its name or else its first characters give. */
export function readItems(source: Source, options: ReadOptions): PlacedItem[] {
  if (source.text.trim() === "") {
    return [];
  }
  const declared = options.format ?? formatOfPath(source.path ?? "");
  const format = declared ?? (JSON_START.test(source.text) ? "json" : "text");
  if (format === "text" || format === "markdown") {
    return readText(source, format === "markdown", options);
  }
  try {
    return readJson(source, format, options);
  } catch (error) {
    if (declared === undefined && error instanceof CommandError) {
      throw new CommandError(`${error.message}\nIf this is plain text, pass --format text.`);
    }
    throw error;
  }
}
