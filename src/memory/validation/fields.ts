import type { Timestamp } from "@bufbuild/protobuf/wkt";
import { invalidField, limitExceeded } from "../../errors/service-error.js";
import { BANK_ID } from "../../text/bank-id.js";
import { isTimeZone } from "../../text/calendar.js";
import { LIMITS } from "../limits.js";

/** The range of a protobuf Timestamp: the years 1 to 9999. */
const MIN_SECONDS = -62_135_596_800;
const MAX_SECONDS = 253_402_300_799;

export function checkBankId(value: string, field = "bank_id"): string {
  if (value === "") {
    throw invalidField(field, "is required");
  }
  if (!BANK_ID.test(value)) {
    throw invalidField(
      field,
      "must have 1 to 255 characters from A-Z a-z 0-9 . _ : @ - and start with a letter or digit",
    );
  }
  return value;
}

/** Refuses text that is too long, or that some store could not keep as it is. */
export function checkText(
  value: string,
  field: string,
  maxBytes: number = LIMITS.nameBytes,
): string {
  if (Buffer.byteLength(value) > maxBytes) {
    throw limitExceeded(field, `is longer than the limit of ${maxBytes} bytes`);
  }
  if (value.includes("\0")) {
    throw invalidField(field, "holds a NUL character");
  }
  if (!value.isWellFormed()) {
    throw invalidField(field, "holds half of a surrogate pair, which is not Unicode text");
  }
  return value;
}

export function checkRequiredText(value: string, field: string, maxBytes?: number): string {
  if (checkText(value, field, maxBytes).trim() === "") {
    throw invalidField(field, "is required, and cannot be blank");
  }
  return value;
}

export function checkCount(list: readonly unknown[], field: string, max: number): void {
  if (list.length > max) {
    throw limitExceeded(field, `has ${list.length} entries, over the limit of ${max}`);
  }
}

/** A list of short names, without its repeats. */
export function checkNames(
  values: readonly string[],
  field: string,
  max: number = LIMITS.labels,
): string[] {
  checkCount(values, field, max);
  return [...new Set(values.map((value, index) => checkRequiredText(value, `${field}[${index}]`)))];
}

/** A count where 0, which protobuf cannot tell from unset, means none was given. */
export function checkAmount(
  value: number,
  field: string,
  max = Number.POSITIVE_INFINITY,
): number | undefined {
  if (value < 0) {
    throw invalidField(field, "cannot be negative");
  }
  if (value > max) {
    throw limitExceeded(field, `is over the limit of ${max}`);
  }
  return value === 0 ? undefined : value;
}

export function checkChoice<Choice extends string>(
  value: string,
  field: string,
  choices: readonly Choice[],
): Choice | undefined {
  const choice = choices.find((each) => each === value);
  if (choice === undefined && value !== "") {
    throw invalidField(field, `must be one of: ${choices.join(", ")}`);
  }
  return choice;
}

/** A time as Unix milliseconds. Finer precision is dropped. */
export function checkTime(value: Timestamp | undefined, field: string): number | undefined {
  if (value === undefined) {
    return undefined;
  }
  const seconds = Number(value.seconds);
  if (seconds < MIN_SECONDS || seconds > MAX_SECONDS || value.nanos < 0 || value.nanos >= 1e9) {
    throw invalidField(field, "must be a time in the years 1 to 9999");
  }
  return seconds * 1000 + Math.floor(value.nanos / 1e6);
}

export function checkTimeZone(value: string): string {
  if (!isTimeZone(checkText(value, "time_zone"))) {
    throw invalidField(
      "time_zone",
      "must be a name such as Europe/Paris or an offset such as -08:00",
    );
  }
  return value;
}
