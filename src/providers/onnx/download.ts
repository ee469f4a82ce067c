import { createHash, randomUUID } from "node:crypto";
import { access, constants, mkdir, rename, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import type { HttpClient } from "../../spi/outbound.js";
import type { PinnedFile } from "./default-model.js";

/** How much of one file has arrived. */
export interface DownloadProgress {
  readonly file: string;
  readonly receivedBytes: number;
  readonly totalBytes: number;
}

export interface DownloadOptions {
  readonly url: string;
  readonly file: PinnedFile;
  readonly destination: string;
  readonly signal: AbortSignal;
  readonly fetch: HttpClient["fetch"];
  readonly onProgress?: (progress: DownloadProgress) => void;
  /** How long the server may be silent, before its reply or in the middle of it. */
  readonly silenceTimeoutMs?: number;
}

/** A firewall that drops packets must not hold up the start for long. A slow link is not silent. */
const SILENCE_TIMEOUT_MS = 20_000;

async function receive(options: DownloadOptions): Promise<Buffer> {
  const { file, silenceTimeoutMs = SILENCE_TIMEOUT_MS } = options;
  const transfer = new AbortController();
  const silence = setTimeout(() => {
    transfer.abort(new Error(`the server sent nothing for ${silenceTimeoutMs / 1000} s`));
  }, silenceTimeoutMs);
  try {
    const signal = AbortSignal.any([options.signal, transfer.signal]);
    const response = await options.fetch(options.url, { signal });
    if (!response.ok || response.body === null) {
      throw new Error(`the server answered HTTP ${response.status}`);
    }
    silence.refresh();
    const content = Buffer.alloc(file.bytes);
    let receivedBytes = 0;
    for await (const part of response.body) {
      silence.refresh();
      if (receivedBytes + part.length > file.bytes) {
        throw new Error(`the server sent more than the expected ${file.bytes} bytes`);
      }
      content.set(part, receivedBytes);
      receivedBytes += part.length;
      options.onProgress?.({ file: file.path, receivedBytes, totalBytes: file.bytes });
    }
    if (receivedBytes < file.bytes) {
      throw new Error(`the server sent only ${receivedBytes} of ${file.bytes} bytes`);
    }
    return content;
  } finally {
    clearTimeout(silence);
    // Releases the connection of a reply that was not read to its end.
    transfer.abort();
  }
}

/**
 * Downloads a file and checks its hash. It appears at its destination whole or not at all, so
 * several processes may fetch it at once. It is held in memory until it is checked, so a process
 * that is killed on the way leaves nothing behind.
 */
export async function download(options: DownloadOptions): Promise<void> {
  const folder = dirname(options.destination);
  await mkdir(folder, { recursive: true });
  await access(folder, constants.W_OK);
  const content = await receive(options);
  const sha256 = createHash("sha256").update(content).digest("hex");
  if (sha256 !== options.file.sha256) {
    throw new Error(`its SHA-256 is ${sha256}, not the expected ${options.file.sha256}`);
  }
  const temporary = `${options.destination}.${randomUUID()}.partial`;
  try {
    await writeFile(temporary, content);
    await rename(temporary, options.destination);
  } finally {
    await rm(temporary, { force: true });
  }
}
