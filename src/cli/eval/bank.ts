import type { z } from "zod";
import { CommandError } from "../command-error.js";
import { type JsonNode, toJsonValue } from "../input/json-document.js";
import { DateError, type ParsedDate, parseDate } from "../input/parse-date.js";

/** Memories, and questions whose evidence among them is known. */
export interface Bank {
  readonly name: string;
  /** The group of banks whose questions are averaged together. */
  readonly set: string;
  readonly memories: readonly BankMemory[];
  readonly questions: readonly Question[];
}

export interface BankMemory {
  /** Where it was written, as `bank.json:3`. */
  readonly place: string;
  readonly id: string;
  readonly content: string;
  readonly occurredAt: ParsedDate | undefined;
  readonly sessionId: string | undefined;
}

export interface Question {
  readonly query: string;
  readonly kind: string;
  /** Ids of memories, each once. A question with none cannot be scored. */
  readonly evidence: readonly string[];
}

/** The node at a path or, where the path breaks off, the last one on the way. */
export function nodeAt(root: JsonNode, path: readonly PropertyKey[]): JsonNode {
  let node = root;
  for (const key of path) {
    const field = node.type === "object" ? node.fields.get(String(key)) : undefined;
    const child = node.type === "array" ? node.items[Number(key)] : field;
    if (child === undefined) {
      break;
    }
    node = child;
  }
  return node;
}

/** Checks a node against a schema. An error names the line and the field. */
export function checkShape<Output>(schema: z.ZodType<Output>, node: JsonNode): Output {
  const result = schema.safeParse(toJsonValue(node));
  if (result.success) {
    return result.data;
  }
  const { path = [], message = "" } = result.error.issues[0] ?? {};
  const key = path.findLast((step) => typeof step === "string");
  const field = key === undefined ? "" : `${key}: `;
  throw new CommandError(`${nodeAt(node, path).place}: ${field}${message}`);
}

/** Reads the date in a field of an object. Absent, null and empty all give undefined. */
export function readDateField(owner: JsonNode, key: string): ParsedDate | undefined {
  const node = owner.type === "object" ? owner.fields.get(key) : undefined;
  const written = node === undefined ? "" : String(toJsonValue(node) ?? "");
  try {
    return written === "" ? undefined : parseDate(written);
  } catch (error) {
    throw error instanceof DateError
      ? new CommandError(`${node?.place}: ${key} ${error.message}`)
      : error;
  }
}
