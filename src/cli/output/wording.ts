import { printableLine } from "../../text/printable.js";

/** Enough of a value to find it in a file. */
const MAX_QUOTED_CHARACTERS = 60;

/** A number with its noun, as in "1 memory" and "1,200 memories". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? singular : plural}`;
}

/** A user's value, shortened and in quotes, for a message. */
export function quoted(value: string): string {
  const isLong = value.length > MAX_QUOTED_CHARACTERS;
  return `"${printableLine(isLong ? `${value.slice(0, MAX_QUOTED_CHARACTERS)}…` : value)}"`;
}
