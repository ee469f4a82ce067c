import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { limitExceeded, ServiceError } from "../../errors/service-error.js";
import { LIMITS } from "../../memory/limits.js";
import { printableLine } from "../../text/printable.js";

/**
 * Nesting past this is not decoded at all. It is looser than `LIMITS.metadataDepth`, which the use
 * cases apply, so that one item of a batch that is a little too deep fails alone.
 */
export const MAX_NESTING = 30;

/**
 * Decoding costs by the value, and a few kilobytes of gzip can hold millions of empty ones. A full
 * batch with every tag and metadata key in use has less than half this many.
 */
export const MAX_VALUES = 500_000;

/** Enough of a caller's text to recognise it by. */
const EXCERPT_LENGTH = 64;

/** The start of a caller's text, safe to put in a message or header. */
export function excerpt(text: string): string {
  const start = printableLine(text.slice(0, EXCERPT_LENGTH)).toWellFormed();
  return text.length > EXCERPT_LENGTH ? `${start}…` : start;
}

/** The path of a field within the message at `parent`, which is empty for the request itself. */
export function fieldPath(parent: string, name: string): string {
  return parent === "" ? name : `${parent}.${name}`;
}

/** A body that cannot be read. `problem` continues a sentence that starts with its subject. */
export function malformed(problem: string, field = ""): ServiceError {
  const message = `${field || "the request body"} ${problem}`;
  return new ServiceError(ErrorReason.MALFORMED_REQUEST, message, { field });
}

/** A message past `LIMITS.requestBytes`. */
export function tooLarge(): ServiceError {
  return new ServiceError(
    ErrorReason.REQUEST_TOO_LARGE,
    `the request is larger than ${LIMITS.requestBytes} bytes, before or after decompression`,
  );
}

/** A Struct nested past `MAX_NESTING`. */
export function tooDeep(field: string): ServiceError {
  return limitExceeded(field, `is nested more than ${LIMITS.metadataDepth} levels deep`);
}

/** A request with more than `MAX_VALUES`, reached while reading `field`. */
export function tooManyValues(field: string): ServiceError {
  const problem = `holds too many values: a request may have ${MAX_VALUES} in all`;
  return field === "" ? malformed(problem) : limitExceeded(field, problem);
}
