import fc from "fast-check";
import { afterEach, describe, expect, it, vi } from "vitest";
import { DateError, type DateOptions, parseDate } from "../../../src/cli/input/parse-date.js";

function iso(value: string, options?: DateOptions): string {
  return new Date(parseDate(value, options).startMs).toISOString();
}

afterEach(() => {
  vi.unstubAllEnvs();
});

describe("parseDate", () => {
  it.each([
    "2023-05-08T13:56:00Z",
    "2023-05-08t13:56:00.000000z",
    " 2023-05-08 13:56 ",
    "2023-05-08 13:56:00 UTC",
    "2023-05-08T15:56+02",
    "2023-05-08T19:26:00+0530",
    "2023/5/8 1:56\u202fPM",
    "20230508T135600Z",
    "1:56 pm on 8 May, 2023",
    "May 8th, 2023 at 1:56 p.m.",
    "08-May-2023 13:56",
    "Mon, 08 May 2023 05:56:00 -0800",
    "Mon, 8 May 2023 06:56:00 PDT",
    "Mon May  8 13:56:00 UTC 2023",
    "Mon May 08 2023 15:56:00 GMT+0200 (Central European Summer Time)",
    "1683554160",
    "1683554160000",
  ])("reads %j", (value) => {
    expect(iso(value)).toBe("2023-05-08T13:56:00.000Z");
  });

  it.each([
    ["01/02/2024", /could be 2024-02-01 or 2024-01-02.*--date-order/],
    ["2023-02-29", /day that does not exist/],
    ["31 April 2023", /day that does not exist/],
    ["2023-05-08 25:00", /time that does not exist/],
    ["2023-05-08 13:00 pm", /time that does not exist/],
    ["2023-05-08 10:00 CST", /ambiguous or impossible zone/],
    ["2023-05-08 10:00 IST", /not a date/],
    ["8 May 23", /four-digit year/],
    ["May 2023", /not a date/],
    ["45054", /not a date/],
    ["202305081356", /not a date/],
    ["yesterday", /not a date/],
  ])("refuses %j and says why", (value, message) => {
    expect(() => parseDate(value)).toThrow(message);
  });

  it("reads a numeric date that has one reading, or whose order is given", () => {
    expect(iso("13.02.2024")).toContain("2024-02-13");
    expect(iso("2/13/2024")).toContain("2024-02-13");
    expect(iso("01/02/2024", { dateOrder: "dmy" })).toContain("2024-02-01");
    expect(iso("01/02/2024", { dateOrder: "mdy" })).toContain("2024-01-02");
    expect(() => parseDate("2/13/2024", { dateOrder: "dmy" })).toThrow(/does not exist/);
  });

  it("keeps a written offset, which outranks the given zone", () => {
    const date = parseDate("2021-03-10T23:30-08:00", { timeZone: "Asia/Tokyo" });
    expect(date).toMatchObject({ startMs: Date.parse("2021-03-11T07:30Z"), timeZone: "-08:00" });
  });

  it("follows the clock changes of the given zone", () => {
    const paris = { timeZone: "Europe/Paris" };
    expect(iso("2023-07-01 12:00", paris)).toBe("2023-07-01T10:00:00.000Z");
    expect(iso("2023-10-29 02:30", paris)).toBe("2023-10-29T00:30:00.000Z");
    expect(() => parseDate("2023-03-26 02:30", paris)).toThrow(/skipped/);
    const { startMs, endMs } = parseDate("2023-03-26", paris);
    expect(endMs + 1 - startMs).toBe(23 * 3_600_000);
  });

  it("ignores the machine's zone", () => {
    vi.stubEnv("TZ", "America/New_York");
    expect(iso("12 March 2023 02:30")).toBe("2023-03-12T02:30:00.000Z");
  });

  it("reads back any instant in ISO 8601 and RFC 2822", () => {
    const seconds = fc.integer({ min: -2e9, max: 4e9 });
    const property = fc.property(seconds, (second) => {
      const date = new Date(second * 1000);
      expect(iso(date.toISOString())).toBe(date.toISOString());
      expect(iso(date.toUTCString())).toBe(date.toISOString());
    });
    fc.assert(property, { seed: 1 });
  });

  it("fails only with a DateError", () => {
    const piece = fc.constantFrom(..."2023 05 8 99 - / : + T Z pm May . ,".split(" "), " ");
    const property = fc.property(fc.array(piece, { maxLength: 14 }), (pieces) => {
      try {
        return Number.isFinite(parseDate(pieces.join("")).startMs);
      } catch (error) {
        return error instanceof DateError;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});
