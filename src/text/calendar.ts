import { LRUCache } from "lru-cache";

export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;
export const DAY_MS = 86_400_000;

const FIXED_OFFSET = /^([+-])([01]\d):?([0-5]\d)$/;
const FORMATTED_OFFSET = /GMT([+-])(\d\d):(\d\d)/;

/** A formatter takes far longer to build than to use. There are about 600 named zones. */
const formatters = new LRUCache<string, Intl.DateTimeFormat>({
  max: 600,
  memoMethod: (timeZone) => new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" }),
});

/** Whether `timeZone` is empty (UTC), an IANA name or an offset such as `-08:00`. */
export function isTimeZone(timeZone: string): boolean {
  try {
    offsetMs(0, timeZone);
    return true;
  } catch {
    return false;
  }
}

/** How far the zone's clocks are ahead of UTC at an instant. */
export function offsetMs(instant: number, timeZone: string): number {
  if (timeZone === "") {
    return 0;
  }
  const parts =
    FIXED_OFFSET.exec(timeZone) ?? FORMATTED_OFFSET.exec(formatters.memo(timeZone).format(instant));
  if (parts === null) {
    return 0;
  }
  const minutes = Number(parts[2]) * 60 + Number(parts[3]);
  return (parts[1] === "-" ? -minutes : minutes) * 60_000;
}

/** The calendar day in the zone at an instant, as a number of days since 1970-01-01. */
export function dayOf(instant: number, timeZone: string): number {
  return Math.floor((instant + offsetMs(instant, timeZone)) / DAY_MS);
}

/** The instant at which a calendar day begins in the zone. */
export function startOfDay(day: number, timeZone: string): number {
  const midnight = day * DAY_MS;
  return midnight - offsetMs(midnight - offsetMs(midnight, timeZone), timeZone);
}

/** A calendar day as YYYY-MM-DD. */
export function formatDay(day: number): string {
  return new Date(day * DAY_MS).toISOString().slice(0, -"T00:00:00.000Z".length);
}
