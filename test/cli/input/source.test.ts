import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { readSource } from "../../../src/cli/input/source.js";

const TEXT = "The café opens.\nIt costs 3 €.\n";
const folder = mkdtempSync(join(tmpdir(), "astrocyte-source-"));
const path = join(folder, "notes.txt");

afterAll(() => rmSync(folder, { recursive: true }));

describe("readSource", () => {
  it.each([
    ["a byte-order mark", Buffer.from(`\ufeff${TEXT}`)],
    ["UTF-16LE and CRLF", Buffer.from(`\ufeff${TEXT.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["UTF-16BE with no mark", Buffer.from(TEXT, "utf16le").swap16()],
    ["CR", Buffer.from(TEXT.replaceAll("\n", "\r"))],
  ])("gives the same text with %s", async (_, bytes) => {
    writeFileSync(path, bytes);
    expect((await readSource(path)).text).toBe(TEXT);
  });

  it("reads a code page only when it is named", async () => {
    writeFileSync(path, Buffer.from(TEXT.replace("€", "\x80"), "latin1"));
    await expect(readSource(path)).rejects.toThrow(/notes\.txt .* at line 1.*--encoding/);
    expect((await readSource(path, "windows-1252")).text).toBe(TEXT);
  });

  it("says why a path cannot be read", async () => {
    await expect(readSource(folder)).rejects.toThrow(/is a folder/);
    await expect(readSource(join(folder, "missing"))).rejects.toThrow(/no such file/);
  });
});
