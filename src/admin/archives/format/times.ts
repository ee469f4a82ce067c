import { z } from "zod";

const TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(\.\d+)?(?:Z|([+-]\d\d):?(\d\d)?)?)?$/i;

const EARLIEST_MS = Date.parse("0001-01-01T00:00:00Z");
const LATEST_MS = Date.parse("9999-12-31T23:59:59.999Z");

export interface WrittenTime {
  readonly instant: number;
  /** Such as `-08:00`. Empty for UTC. */
  readonly offset: string;
}

/** Reads ISO 8601 as Python writes it, which may be with no offset. That is taken for UTC. */
export function parseTime(text: string): WrittenTime | undefined {
  const [, day, time = "00:00", seconds = ":00", fraction = "", hours = "+00", minutes = "00"] =
    TIME.exec(text) ?? [];
  const wallClock = `${day}T${time}${seconds}`;
  const offset = `${hours}:${minutes}`;
  const instant = Date.parse(`${wallClock}${fraction}${offset}`);
  // Date rolls 30 February over, so see whether it reads back the same.
  const isReal = new Date(`${wallClock}Z`).toJSON()?.startsWith(wallClock);
  return isReal && instant >= EARLIEST_MS && instant <= LATEST_MS
    ? { instant, offset: offset.endsWith("00:00") ? "" : offset }
    : undefined;
}

export const timeField = z.string().transform((text, context) => {
  const time = parseTime(text);
  if (time === undefined) {
    context.addIssue("must be a real date and time, written as 2021-03-10T23:30:00-08:00");
  }
  return time ?? z.NEVER;
});

export const instantField = timeField.transform(({ instant }) => instant);

/** With an offset in place of Z, which Python reads only from 3.11. */
export function formatTime(instant: number): string {
  return new Date(instant).toISOString().replace("Z", "+00:00");
}
