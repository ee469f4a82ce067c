import { invalidField } from "../../errors/service-error.js";

/** A time as a caller wrote it. */
export interface WrittenTimestamp {
  /** In the strict form that protobuf reads. */
  readonly canonical: string;
  /** Such as `-08:00`. Undefined for `Z`, which tells nothing of where the caller is. */
  readonly offset: string | undefined;
}

const TIMESTAMP =
  /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(?::(\d\d)(\.\d{1,9})?)?(?:Z|([+-][01]\d)(?::?([0-5]\d))?)$/i;

/** The range of a protobuf Timestamp. */
const EARLIEST_MS = Date.parse("0001-01-01T00:00:00Z");
const LATEST_MS = Date.parse("9999-12-31T23:59:59Z");

function isOnTheCalendar(wallClock: string): boolean {
  // Date rolls 30 February and 24:00 over, so see whether it reads back the same.
  return new Date(`${wallClock}Z`).toJSON()?.startsWith(wallClock) === true;
}

/** Reads an RFC 3339 time, whose seconds may be left out. Throws a `ServiceError` naming `field`. */
export function readTimestamp(value: unknown, field: string): WrittenTimestamp {
  const parts = typeof value === "string" ? TIMESTAMP.exec(value) : null;
  if (parts === null) {
    throw invalidField(
      field,
      "must be a date and time with Z or an offset, such as 2021-03-10T23:30:00-08:00",
    );
  }
  const [, day, time, seconds = "00", fraction = "", offsetHours, offsetMinutes = "00"] = parts;
  const wallClock = `${day}T${time}:${seconds}`;
  if (!isOnTheCalendar(wallClock)) {
    throw invalidField(field, `is not a real date and time: ${wallClock}`);
  }
  const offset = offsetHours === undefined ? undefined : `${offsetHours}:${offsetMinutes}`;
  const instant = Date.parse(`${wallClock}${offset ?? "Z"}`);
  if (instant < EARLIEST_MS || instant > LATEST_MS) {
    throw invalidField(field, "must be within the years 1 to 9999");
  }
  return { canonical: `${wallClock}${fraction}${offset ?? "Z"}`, offset };
}
