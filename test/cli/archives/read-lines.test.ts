import { Readable } from "node:stream";
import { describe, expect, it } from "vitest";
import { gatherRuns } from "../../../src/cli/archives/gather-runs.js";
import { readLines } from "../../../src/cli/archives/read-lines.js";
import { collect } from "../../server/scripted-server.js";

function linesOf(bytes: Buffer, chunkBytes = 1, encoding?: string) {
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkBytes) }, (_, index) =>
    bytes.subarray(index * chunkBytes, (index + 1) * chunkBytes),
  );
  return readLines(Readable.from(chunks), "file", encoding);
}

// Longer than the sample, so that what follows arrives a byte at a time.
const LONG = "x".repeat(4200);
const TEXT = `${LONG}\n\nZoë €\n`;

describe("reading an archive's lines", () => {
  it.each([
    ["UTF-8", Buffer.from(TEXT)],
    ["a byte-order mark and no last break", Buffer.from(`\ufeff${TEXT.trim()}`)],
    ["CRLF", Buffer.from(TEXT.replaceAll("\n", "\r\n"))],
    ["CR", Buffer.from(TEXT.replaceAll("\n", "\r"))],
    ["UTF-16", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
    ["big-endian UTF-16 with no mark", Buffer.from(TEXT, "utf16le").swap16()],
    ["a named code page", Buffer.from(TEXT.replace("€", "\x80"), "latin1"), "windows-1252"],
  ])("gives the same for %s", async (_, bytes, encoding = undefined) => {
    expect(await collect(linesOf(bytes, 1, encoding))).toEqual([
      { number: 1, text: LONG },
      { number: 3, text: "Zoë €" },
    ]);
  });

  it("loses only the line that has a bad byte, or is too long", async () => {
    const bytes = Buffer.from(`a\nZo\xeb\n${"x".repeat(9 * 2 ** 20)}\nb`, "latin1");
    expect(await collect(linesOf(bytes, 65_536))).toMatchObject([
      { text: "a" },
      { number: 2, problem: expect.stringContaining("--encoding") },
      { number: 3, problem: expect.stringContaining("longer than the limit") },
      { number: 4, text: "b" },
    ]);
  });

  it("keeps line numbers across blanks, and ends the last run with the last line", async () => {
    const bytes = Buffer.from(`a\n\nb${"\n".repeat(2000)}c${"\n".repeat(2000)}`);
    expect(await collect(gatherRuns(linesOf(bytes, 1000)))).toEqual([
      { firstLine: 1, lines: ["a", "", "b"], unsendable: [] },
      { firstLine: 2003, lines: ["c"], unsendable: [], totalLines: 3 },
    ]);
  });
});
