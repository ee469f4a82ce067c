import type { JsonObject, JsonValue } from "@bufbuild/protobuf";
import { invalidField, limitExceeded } from "../../errors/service-error.js";
import { LIMITS } from "../limits.js";
import { checkCount, checkText } from "./fields.js";

/** Checks metadata or metadata filters. It stops as soon as a limit is passed. */
export function checkMetadata(metadata: JsonObject | undefined, field: string): JsonObject {
  if (metadata === undefined) {
    return {};
  }
  const tooLarge = (): Error =>
    limitExceeded(field, `is larger than the limit of ${LIMITS.metadataBytes} bytes of JSON`);
  let valueCount = 0;

  function visit(value: JsonValue, depth: number): void {
    // Each value takes at least a byte.
    if (++valueCount > LIMITS.metadataBytes) {
      throw tooLarge();
    }
    if (typeof value === "string") {
      checkText(value, field, LIMITS.metadataBytes);
    } else if (typeof value === "number" && !Number.isFinite(value)) {
      throw invalidField(field, "holds a number that is not finite");
    } else if (typeof value === "object" && value !== null) {
      if (depth > LIMITS.metadataDepth) {
        throw limitExceeded(field, `is nested deeper than the limit of ${LIMITS.metadataDepth}`);
      }
      const children = Array.isArray(value)
        ? value
        : [...Object.keys(value), ...Object.values(value)];
      for (const child of children) {
        visit(child, depth + 1);
      }
    }
  }

  checkCount(Object.keys(metadata), field, LIMITS.metadataKeys);
  visit(metadata, 1);
  if (Buffer.byteLength(JSON.stringify(metadata)) > LIMITS.metadataBytes) {
    throw tooLarge();
  }
  return metadata;
}
