import { describe, expect, it } from "vitest";
import { createLogger } from "../../src/telemetry/logger.js";
import { dayOf, formatDay, isTimeZone, startOfDay } from "../../src/text/calendar.js";
import { decodeText } from "../../src/text/decode.js";
import { estimateTokens, truncateToTokens } from "../../src/text/token-estimate.js";

describe("the calendar", () => {
  it.each([
    ["", "2021-03-14", "2021-03-14T00:00:00.000Z"],
    ["-08:00", "2021-03-13", "2021-03-13T08:00:00.000Z"],
    ["America/New_York", "2021-03-14", "2021-03-14T05:00:00.000Z"],
    ["Asia/Kathmandu", "2021-03-14", "2021-03-13T18:15:00.000Z"],
  ])("in zone %j puts 07:30 UTC on %s", (zone, date, start) => {
    const day = dayOf(Date.parse("2021-03-14T07:30:00Z"), zone);
    expect([formatDay(day), new Date(startOfDay(day, zone)).toISOString()]).toEqual([date, start]);
  });

  it("knows a zone from a typo", () => {
    expect(["UTC", "+0530", "Europe/Pariss", "+25:00"].map(isTimeZone)).toEqual([
      true,
      true,
      false,
      false,
    ]);
  });
});

describe("decoding", () => {
  const text = "Café 库存\n";
  const utf16 = (value: string) => Buffer.from(value, "utf16le");

  it.each([
    ["UTF-8 with a mark", Buffer.from(`\ufeff${text}`)],
    ["UTF-16LE with a mark", utf16(`\ufeff${text}`)],
    ["UTF-16BE with a mark", utf16(`\ufeff${text}`).swap16()],
    ["UTF-16LE", utf16(text)],
    ["UTF-16BE", utf16(text).swap16()],
  ])("reads %s", (_, bytes) => {
    expect(decodeText(bytes)).toBe(text);
  });

  it("refuses a code page by line, unless it is named", () => {
    const bytes = Buffer.from([0x61, 0x0a, 0x80, 0xe9]);
    expect(() => decodeText(bytes)).toThrow("line 2");
    expect(decodeText(bytes, "windows-1252")).toBe("a\n€é");
  });
});

describe("token estimates", () => {
  it("cut a text to its budget without splitting a character", () => {
    const cut = truncateToTokens("🙂".repeat(10), 5);
    expect(cut).toBe("🙂");
    expect(estimateTokens(cut)).toBeLessThanOrEqual(5);
  });
});

describe("log lines", () => {
  it.each(["text", "json"] as const)("cannot be forged in %s format", (format) => {
    let output = "";
    const destination = {
      write(line: string) {
        output += line;
      },
    };
    createLogger({ level: "info", format, destination }).info({ reason: "a\nb\u001b[2J" }, "c\rd");
    expect(output).toMatch(/^[ -~]+\n$/);
  });
});
