import type { JsonObject } from "@bufbuild/protobuf";
import { z } from "zod";
import { invalidField, limitExceeded } from "../../../errors/service-error.js";
import { digest } from "../../../pipeline/digest.js";

/** Ids reach audit records and events, which outlive a forget, so they must not be free text. */
const PLAIN_ID = /^\w[\w.:-]{0,127}$/;

/** Any other id is replaced by its digest, which is the same wherever the file names it. */
export const idField = z.string().transform((id) => (PLAIN_ID.test(id) ? id : digest(id)));

/** Far below what would overflow a 32-bit column as the bank goes on counting. */
export const countField = z.int().min(0).max(1_000_000_000);

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Reads one line, in which a null stands for an absent field. No error quotes the line. */
export function parseLine(line: string, name: string, maxBytes: number): JsonObject {
  if (Buffer.byteLength(line) > maxBytes) {
    throw limitExceeded(name, `is longer than the limit of ${maxBytes} bytes`);
  }
  let value: unknown;
  try {
    // Trimming also removes a byte-order mark.
    value = JSON.parse(line.trim());
  } catch {
    throw invalidField(name, "is not valid JSON. An archive has one whole object on each line");
  }
  if (!isJsonObject(value)) {
    throw invalidField(name, "must be a JSON object");
  }
  return Object.fromEntries(Object.entries(value).filter(([, field]) => field !== null));
}

function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "invalid_type") {
    return issue.input === undefined ? "is required" : `must be of type ${issue.expected}`;
  }
  return undefined;
}

/** Checks the types of a line's fields, and names the first that is wrong. */
export function readFields<Schema extends z.ZodType>(
  schema: Schema,
  object: JsonObject,
  prefix: readonly string[] = [],
): z.output<Schema> {
  const result = schema.safeParse(object, { error: describeIssue });
  if (result.success) {
    return result.data;
  }
  const { path = [], message = "" } = result.error.issues[0] ?? {};
  const problem = /^(is|must) /.test(message) ? message : `is not valid: ${message}`;
  throw invalidField(z.core.toDotPath([...prefix, ...path]), problem);
}
