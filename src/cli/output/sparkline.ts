const BARS = "▁▂▃▄▅▆▇█";
const NO_VALUE = "·";

/** One bar for each value, from 0 up to `top`, by default the largest. Only 0 gets the lowest bar. */
export function sparkline(values: readonly (number | undefined)[], top?: number): string {
  const highest = top ?? Math.max(...values.map((value) => value ?? 0));
  const barOf = (value: number): string =>
    BARS.charAt(value === 0 ? 0 : Math.ceil(Math.min(value / highest, 1) * (BARS.length - 1)));
  return values.map((value) => (value === undefined ? NO_VALUE : barOf(value))).join("");
}
