import { createHash } from "node:crypto";
import { z } from "zod";
import type { EntryStamp, ScanPage } from "../../spi/index-store.js";
import { checkReply } from "./failure.js";
import { isId } from "./identifiers.js";
import type { Plugin } from "./plugin.js";

/** Ten times what the protocol suggests. */
const MAX_PAGE_STAMPS = 10_000;

/** A hundred million entries, at the usual size of a page. */
const MAX_PAGES = 100_000;

/** A store may page past other namespaces' entries, but not for ever. */
const MAX_EMPTY_PAGES = 1000;

/** How far a scan has come. It travels in the host's cursor, so an abandoned scan leaves nothing. */
const progressSchema = z.object({
  cursor: z.string(),
  pages: z.int(),
  emptyPages: z.int(),
  /** The digest of an earlier page, which must not come again. */
  landmark: z.string(),
});

const START = { cursor: "", pages: 0, emptyPages: 0, landmark: "" };

export interface WirePage {
  readonly stamps: readonly EntryStamp[];
  readonly nextCursor: string;
}

function digestOf(stamps: readonly EntryStamp[], nextCursor: string): string {
  const content = JSON.stringify(stamps.length > 0 ? stamps : nextCursor);
  return createHash("sha256").update(content).digest("base64");
}

/** Reads one page of a scan, and fails a scan that goes in circles or would never end. */
export async function scanPage(
  plugin: Plugin,
  cursor: string | undefined,
  read: (cursor: string) => Promise<WirePage>,
): Promise<ScanPage> {
  const before = cursor === undefined ? START : progressSchema.parse(JSON.parse(cursor));
  const page = await read(before.cursor);
  checkReply(plugin, page.stamps.length <= MAX_PAGE_STAMPS, "a page with too many entries");
  const stamps = page.stamps.map(({ bankId, id, revision }) => ({ bankId, id, revision }));
  const areNamed = stamps.every(({ bankId, id }) => isId(bankId) && isId(id));
  checkReply(plugin, areNamed, "an entry with a malformed id");
  if (page.nextCursor === "") {
    return { stamps };
  }
  const digest = digestOf(stamps, page.nextCursor);
  const pages = before.pages + 1;
  const emptyPages = stamps.length === 0 ? before.emptyPages + 1 : 0;
  checkReply(plugin, digest !== before.landmark, "the same page twice in a scan");
  checkReply(plugin, pages < MAX_PAGES && emptyPages < MAX_EMPTY_PAGES, "a scan that never ends");
  // Brent's method: moving the landmark at each power of two finds a circle of any length.
  const landmark = Number.isInteger(Math.log2(pages)) ? digest : before.landmark;
  const after = { cursor: page.nextCursor, pages, emptyPages, landmark };
  return { stamps, cursor: JSON.stringify(after) };
}
