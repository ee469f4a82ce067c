import { describe, expect, it } from "vitest";
import { LIMITS } from "../../../src/memory/limits.js";
import { createPiiScanner } from "../../../src/policy/pii/scan.js";

const fill = (unit: string) => unit.repeat(LIMITS.contentBytes / unit.length);

// A quadratic scan of any of these would take billions of steps, and not finish.
describe("the largest content, built to make a scanner backtrack", () => {
  const scan = createPiiScanner();

  it.each([
    ...["1", "4", "a", " ", "a.", "@", "a@", "1 ", "1.", "1-", "+1", ":", "a:", "(", "\u200b"],
    ...["-----BEGIN", "eyJ", "eyJaaaaaaaaa-", "sk-", "://a:", "order ", "DE89 ", "4111 ", "pwd "],
  ])("holds nothing when it repeats %j", (unit) => {
    expect(scan(fill(unit))).toEqual([]);
  });

  it.each([`-----BEGIN ${"PRIVATE"} KEY-----`, "token=", 'pwd:"', "a@b.cc ", "4111111111111111 "])(
    "is matched to its end when it repeats %j",
    (unit) => {
      const text = fill(unit);
      expect(scan(text).at(-1)?.end).toBeGreaterThan(text.length - 2 * unit.length);
    },
  );

  it("cannot hide a phone number behind many that are not", () => {
    const text = `${fill("+1 1 1 1111;012 345;")} 020 7946 0958 or +44 20 7946 0958`;
    const last = scan(text).slice(-2);
    expect(last.map(({ start, end }) => text.slice(start, end))).toEqual([
      "020 7946 0958",
      "+44 20 7946 0958",
    ]);
  });

  it("is safe from a custom pattern that would backtrack", () => {
    const scanner = createPiiScanner({ patterns: [{ name: "nested", pattern: "(a+)+$" }] });
    expect(scanner(`${fill("a")}!`)).toEqual([]);
  });

  it("is safe from a custom pattern that reads to the end for each match", () => {
    const scanner = createPiiScanner({ patterns: [{ name: "greedy", pattern: "a.*b|a" }] });
    expect(scanner(fill("a".padEnd(128)))).toHaveLength(LIMITS.contentBytes / 128);
  });
});
