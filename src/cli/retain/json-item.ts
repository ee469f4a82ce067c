import { create, type JsonObject } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { type RetainItem, RetainItemSchema } from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { isTimeZone } from "../../text/calendar.js";
import { CommandError } from "../command-error.js";
import { type JsonNode, toJsonValue } from "../input/json-document.js";
import { DateError, type DateOptions, type ParsedDate, parseDate } from "../input/parse-date.js";
import { quoted } from "../output/wording.js";

/** The keys and values of one item, as written. */
export interface JsonRecord {
  readonly place: string;
  readonly fields: ReadonlyMap<string, JsonNode>;
}

export interface JsonItemOptions extends DateOptions {
  /** Told of each key that is no field of an item, and so goes to metadata. */
  readonly onOtherKey: (key: string) => void;
}

interface Field {
  readonly key: string;
  readonly node: JsonNode;
}

/** Makes `occurred_at`, `occurredAt` and `Occurred At` the same key. */
export function normalizeKey(key: string): string {
  return key.toLowerCase().replace(/[\s_-]/g, "");
}

function badField({ key, node }: Field, problem: string): CommandError {
  return new CommandError(`${node.place}: ${key} ${problem}`);
}

function isBlank(node: JsonNode): boolean {
  return node.type === "scalar" && String(node.value ?? "").trim() === "";
}

function readString(field: Field | undefined): string | undefined {
  if (field === undefined) {
    return undefined;
  }
  if (field.node.type !== "scalar" || typeof field.node.value === "boolean") {
    throw badField(field, "must be a string");
  }
  return String(field.node.value);
}

function readList({ key, node }: Field): Field[] {
  const nodes = node.type === "array" ? node.items : [node];
  return nodes.filter((item) => !isBlank(item)).map((item) => ({ key, node: item }));
}

/** Chat APIs also write content as a list of parts, `[{"type": "text", "text": "…"}]`. */
function readContent(field: Field): string {
  const parts = readList(field).map(({ key, node }) => {
    const text = node.type === "object" ? node.fields.get("text") : node;
    if (text === undefined) {
      throw badField({ key, node }, "must be text, or a list of parts that each have text");
    }
    return readString({ key, node: text });
  });
  return parts.join("\n");
}

function readImportance(field: Field): number {
  const written = readString(field) ?? "";
  const importance = Number(written);
  if (!(importance >= 0 && importance <= 1)) {
    throw badField(field, `must be a number from 0 to 1, such as 0.8, not ${quoted(written)}`);
  }
  return importance;
}

function readTimeZone(field: Field): string {
  const timeZone = readString(field)?.trim() ?? "";
  if (!isTimeZone(timeZone)) {
    throw badField(field, `${quoted(timeZone)} is no zone. Write it as Europe/Paris or -08:00.`);
  }
  return timeZone;
}

function readDate(field: Field, options: DateOptions): ParsedDate {
  try {
    return parseDate(readString(field) ?? "", options);
  } catch (error) {
    throw error instanceof DateError ? badField(field, error.message) : error;
  }
}

function readMetadata(field: Field | undefined, others: readonly Field[]): JsonObject | undefined {
  if (field !== undefined && field.node.type !== "object") {
    throw badField(field, "must be an object");
  }
  const entries = new Map(field?.node.type === "object" ? field.node.fields : []);
  for (const other of others) {
    if (entries.has(other.key)) {
      throw badField({ ...other, key: quoted(other.key) }, "is also in metadata; rename one");
    }
    entries.set(other.key, other.node);
  }
  const values = [...entries].map(([key, node]) => [key, toJsonValue(node)]);
  return values.length === 0 ? undefined : Object.fromEntries(values);
}

/** Converts a record. A null or blank field counts as absent, and unknown keys go to metadata. */
export function toRetainItem(record: JsonRecord, options: JsonItemOptions): RetainItem {
  let remaining: Field[] = [...record.fields].map(([key, node]) => ({ key, node }));
  const take = (name: string): Field | undefined => {
    const matches = remaining.filter(({ key }) => normalizeKey(key) === name);
    remaining = remaining.filter((field) => !matches.includes(field));
    const [field, repeated] = matches.filter(({ node }) => !isBlank(node));
    if (field !== undefined && repeated !== undefined) {
      throw badField(repeated, `and ${field.key} are the same field; keep one`);
    }
    return field;
  };
  const read = <Value>(name: string, convert: (field: Field) => Value): Value | undefined => {
    const field = take(name);
    return field === undefined ? undefined : convert(field);
  };

  const content = read("content", readContent) ?? read("text", readContent) ?? "";
  if (content.trim() === "") {
    throw new CommandError(`${record.place}: the item has no text. Put it in "content" or "text".`);
  }
  const speaker = read("speaker", readString) ?? read("role", readString);
  const ownZone = read("timezone", readTimeZone);
  const dateOptions = { dateOrder: options.dateOrder, timeZone: ownZone ?? options.timeZone };
  const date = read("occurredat", (field) => readDate(field, dateOptions));
  const item = create(RetainItemSchema, {
    content: speaker === undefined ? content : `${speaker.trim()}: ${content}`,
    tags: read("tags", readList)?.flatMap((tag) => readString(tag) ?? []),
    contentType: read("contenttype", readString),
    factType: read("facttype", readString),
    occurredAt: date && timestampFromMs(date.startMs),
    source: read("source", readString),
    sessionId: read("sessionid", readString),
    documentId: read("documentid", readString),
    importance: read("importance", readImportance),
    idempotencyKey: read("idempotencykey", readString),
    timeZone: ownZone ?? date?.timeZone,
  });
  const metadata = take("metadata");
  item.metadata = readMetadata(metadata, remaining);
  for (const { key } of remaining) {
    options.onOtherKey(key);
  }
  return item;
}
