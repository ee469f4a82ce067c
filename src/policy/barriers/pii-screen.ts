import type { JsonObject, JsonValue } from "@bufbuild/protobuf";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { ServiceError } from "../../errors/service-error.js";
import type { PiiPolicy } from "../bank-policy.js";
import { type Finding, findPii, redact } from "./find-pii.js";

/** Enough of a key's end to hold a cue such as `phone_number`. It is scanned with each value. */
const MAX_CUE_LENGTH = 40;

/** Screens the fields of one item. Each method throws `PII_REJECTED` for what the policy refuses. */
export interface PiiScreen {
  /** All that has been found so far. */
  readonly findings: readonly Finding[];
  text(value: string, field: string): string;
  /** Refuses where `text` would redact, since redaction would make two names one. */
  identifier(value: string, field: string): string;
  metadata(value: JsonObject): JsonObject;
}

/** The distinct types of some findings, sorted. */
export function typesOf(findings: readonly Finding[]): string[] {
  return [...new Set(findings.map(({ type }) => type))].sort();
}

/** A field holds personal data that the bank's policy refuses. */
export class PiiRefusal extends ServiceError {
  constructor(
    field: string,
    readonly piiTypes: readonly string[],
    advice: string,
  ) {
    const message = `${field} holds data that the bank's policy refuses: ${piiTypes.join(", ")}`;
    super(ErrorReason.PII_REJECTED, message + advice, { field });
  }
}

function refuse(field: string, refused: readonly Finding[], advice = ""): void {
  if (refused.length > 0) {
    throw new PiiRefusal(field, typesOf(refused), advice);
  }
}

/** Some data is known only by the words before it, and in metadata those are the key. */
function findUnderKey(key: string, value: string, policy: PiiPolicy): Finding[] {
  const alone = findPii(value, policy);
  if (alone.length > 0) {
    return alone;
  }
  const cue = `${key.slice(-MAX_CUE_LENGTH)}: `;
  return findPii(cue + value, policy)
    .filter(({ start }) => start >= cue.length)
    .map((found) => ({ ...found, start: found.start - cue.length, end: found.end - cue.length }));
}

export function createPiiScreen(policy: PiiPolicy): PiiScreen {
  const findings: Finding[] = [];

  function apply(value: string, field: string, found = findPii(value, policy)): string {
    const rejected = found.filter(({ action }) => action === "reject");
    refuse(field, rejected);
    for (const finding of found) {
      findings.push(finding);
    }
    return redact(value, found);
  }

  function identifier(value: string, field: string): string {
    const found = findPii(value, policy);
    const barred = found.filter(({ action }) => action !== "warn");
    refuse(field, barred, ". An identifier cannot be redacted, so use an opaque one");
    return apply(value, field, found);
  }

  function screenValue(value: JsonValue, key: string): JsonValue {
    if (typeof value === "string" || typeof value === "number") {
      const text = String(value);
      const screened = apply(text, "metadata", findUnderKey(key, text, policy));
      return screened === text ? value : screened;
    }
    if (Array.isArray(value)) {
      return value.map((element) => screenValue(element, key));
    }
    return typeof value === "object" && value !== null ? metadata(value) : value;
  }

  function metadata(object: JsonObject): JsonObject {
    const screened = new Map<string, JsonValue>();
    for (const [key, value] of Object.entries(object)) {
      const name = apply(key, "metadata");
      // Two keys may be redacted alike, and neither value may be lost.
      let unique = name;
      for (let count = 2; screened.has(unique); count++) {
        unique = `${name}_${count}`;
      }
      screened.set(unique, screenValue(value, name));
    }
    return Object.fromEntries(screened);
  }

  return { findings, text: (value, field) => apply(value, field), identifier, metadata };
}
