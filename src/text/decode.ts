/** Bytes that are not Unicode text. The message continues a sentence that starts with their name. */
export class DecodeError extends Error {
  override readonly name = "DecodeError";
}

type Encoding = "utf-8" | "utf-16le" | "utf-16be";

/** Enough bytes to tell UTF-16 from UTF-8 by where the zeros fall. */
export const SAMPLE_BYTES = 4096;

/** Tells UTF-16 from UTF-8 by the first bytes of a text. */
export function detectEncoding(bytes: Uint8Array): Encoding {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) {
    return "utf-16le";
  }
  if (bytes[0] === 0xfe && bytes[1] === 0xff) {
    return "utf-16be";
  }
  // With no byte-order mark, UTF-16 shows as a zero in the same half of most code units.
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const zerosAt = (parity: number): number =>
    sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (!sample.includes(0) || zerosAt(0) + zerosAt(1) < sample.length / 4) {
    return "utf-8";
  }
  return zerosAt(1) > zerosAt(0) ? "utf-16le" : "utf-16be";
}

function firstBadLine(bytes: Uint8Array, encoding: string): number {
  const lenient = new TextDecoder(encoding).decode(bytes);
  return lenient.slice(0, Math.max(0, lenient.indexOf("\ufffd"))).split("\n").length;
}

/**
 * Decodes UTF-8 or UTF-16, with or without a byte-order mark. A legacy code page cannot be told
 * from its bytes, so it is refused unless `encoding` names it.
 */
export function decodeText(bytes: Uint8Array, encoding: string = detectEncoding(bytes)): string {
  const decoder = new TextDecoder(encoding, { fatal: true });
  let text: string;
  try {
    // Streaming bypasses a shortcut in some Node versions that reads Windows-1252 as Latin-1.
    text = decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    const line = firstBadLine(bytes, encoding);
    throw new DecodeError(`is not valid ${encoding.toUpperCase()} at line ${line}`);
  }
  if (text.includes("\0")) {
    throw new DecodeError("holds NUL bytes, so it is binary or UTF-32, not UTF-8 or UTF-16 text");
  }
  return text.replace(/^\ufeff+/, "");
}
