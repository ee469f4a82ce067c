// chrono-node is not used here: it fills gaps by guessing, and checks times in the machine's zone.

/** What a date's text says, before any check against the calendar. */
export interface DateFields {
  /** The day that it names, or both readings of a form such as 01/02/2024, day first. */
  readonly readings: readonly CalendarDate[];
  readonly clock: Clock | undefined;
  /** As written, such as `Z`, `+0200` or `PST`. */
  readonly zone: string | undefined;
}

export interface CalendarDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export interface Clock {
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly millisecond: number;
  readonly half: "a" | "p" | undefined;
}

const MONTHS =
  "january february march april may june july august september october november december".split(
    " ",
  );

const COMPACT_TIME = /^(\d{8})t(\d\d)(\d\d)(\d\d)?/;
const CLOCK =
  /(?<![\d:])(?<hour>\d\d?)(?::(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?|(?= ?[ap]\.?m\b))(?: ?(?<half>[ap])\.?m\b\.?)?/;
const ZONE = /^ ?((?:gmt|utc)?[+-]\d\d?(?::?\d\d)?|z|utc?|gmt|[ecmp][sd]t)(?![\w:/.-])/;
const FILLER = /\b(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|at|on|of)\b/g;

function readMonth(word: string): number {
  return word.length < 3 ? 0 : MONTHS.findIndex((month) => month.startsWith(word)) + 1;
}

function readCalendarDate(text: string): CalendarDate[] {
  const words = text
    .replace(/^(\d{4})(\d\d)(\d\d)\b/, "$1 $2 $3")
    .replace(/(\d)(?:st|nd|rd|th)\b/, "$1")
    .replace(FILLER, " ")
    .split(/[ ,./年月日-]+/)
    .filter((word) => word !== "");
  const years = words.filter((word) => /^\d{4}$/.test(word));
  const [first, second] = words.filter((word) => /^\d\d?$/.test(word)).map(Number);
  if (words.length !== 3 || years.length !== 1 || first === undefined) {
    return [];
  }
  const year = Number(years[0]);
  if (second === undefined) {
    const month = Math.max(...words.map(readMonth));
    return month === 0 ? [] : [{ year, month, day: first }];
  }
  const monthFirst = { year, month: first, day: second };
  if (words[0] === years[0]) {
    return [monthFirst];
  }
  return words[2] === years[0] ? [{ year, month: second, day: first }, monthFirst] : [];
}

/** Takes a date's text apart. `readings` is empty when the text is no whole date. */
export function readDateFields(written: string): DateFields {
  const text = written
    .toLowerCase()
    .replace(/\s+/g, " ")
    .replace(/(?<=[+-]\d{4}) \([^()]*\)$/, "")
    .replace(COMPACT_TIME, (_, day, hour, minute, second = "00") =>
      [`${day} ${hour}`, minute, second].join(":"),
    )
    .replace(/(\d)t(\d)/, "$1 $2");
  const match = CLOCK.exec(text);
  if (match === null) {
    return { readings: readCalendarDate(text), clock: undefined, zone: undefined };
  }
  const { hour, minute = "0", second = "0", fraction = "", half } = match.groups ?? {};
  const after = text.slice(match.index + match[0].length);
  return {
    readings: readCalendarDate(`${text.slice(0, match.index)} ${after.replace(ZONE, "")}`),
    clock: {
      hour: Number(hour),
      minute: Number(minute),
      second: Number(second),
      millisecond: Number(fraction.padEnd(3, "0").slice(0, 3)),
      half: half === "a" || half === "p" ? half : undefined,
    },
    zone: ZONE.exec(after)?.[1],
  };
}
