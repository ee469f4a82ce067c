import { type Timestamp, timestampFromMs } from "@bufbuild/protobuf/wkt";
import { type Command, Option } from "commander";
import { CommandError } from "../command-error.js";
import { DateError, type DateOptions, type ParsedDate, parseDate } from "../input/parse-date.js";
import { parseTimeZone } from "./flag-values.js";

/** Adds the flags of `DateOptions`, which say how a command reads dates. */
export function addDateOptions(command: Command): Command {
  const order = new Option("--date-order <order>", "how to read a date such as 01/02/2024");
  return command
    .option("--time-zone <zone>", "the zone of times that name none (default: UTC)", parseTimeZone)
    .addOption(order.choices(["dmy", "mdy"]));
}

/** Reads the date given to a flag, if any. An error names the flag. */
export function parseDateFlag(
  flag: string,
  value: string | undefined,
  options: DateOptions,
): ParsedDate | undefined {
  try {
    return value === undefined ? undefined : parseDate(value, options);
  } catch (error) {
    throw error instanceof DateError ? new CommandError(`${flag} ${error.message}`) : error;
  }
}

/** The first instant of a date. */
export function startOf(date: ParsedDate | undefined): Timestamp | undefined {
  return date === undefined ? undefined : timestampFromMs(date.startMs);
}

/** The last instant of a date, which for a day with no time is the end of that day. */
export function endOf(date: ParsedDate | undefined): Timestamp | undefined {
  return date === undefined ? undefined : timestampFromMs(date.endMs);
}
