import { timestampMs } from "@bufbuild/protobuf/wkt";
import type { DateMention, Hit } from "../../gen/astrocyte/v1/memory_pb.js";
import { dayOf, formatDay } from "../text/calendar.js";
import { estimateTokens, truncateToTokens } from "../text/token-estimate.js";

const OPENING = "<memories>\n";
const CLOSING = "</memories>";
const WRAPPER_TOKENS = estimateTokens(OPENING + CLOSING);

const LINE_BREAK = /\r\n|[\n\v\f\r\u0085\u2028\u2029]/g;
/** The `<` of our own tags, or of a chat control token such as `<|im_end|>`, which some servers obey. */
const TAG_START = /<(?=[\s/\p{Cf}]*memories|\|\w+\|>)/giu;

/** A longer run is no word but an unspaced script or encoded data, which may be cut anywhere. */
const MAX_WORD_LENGTH = 40;

/** The hits that fit a budget, and their text. */
export interface FittedContext {
  readonly hits: Hit[];
  /** Empty when there are no hits. Entry `[n]` is `hits[n - 1]`. */
  readonly context: string;
  /** True when a hit was left out or shortened. */
  readonly truncated: boolean;
}

/** Makes text safe in or beside a block: it cannot start a line with `[`, or hold a tag of ours. */
export function quoteText(text: string): string {
  return text.replace(TAG_START, "&lt;").replace(LINE_BREAK, "\n| ");
}

function describeMention({ phrase, firstDay, lastDay }: DateMention): string {
  return `${phrase} = ${firstDay === lastDay ? firstDay : `${firstDay} to ${lastDay}`}`;
}

function formatEntry(hit: Hit, number: number): string {
  const saidAt = hit.occurredAt ?? hit.retainedAt;
  const day = saidAt ? formatDay(dayOf(timestampMs(saidAt), hit.timeZone)) : "undated";
  const dates = [day, ...new Set(hit.dates.map(describeMention))].join("; ");
  const entry = `[${number}] (${dates}) ${hit.text}${hit.partial ? " …" : ""}`;
  return `${quoteText(entry)}\n`;
}

/** Cuts between words where it can, because "5" is not a shorter way to say "50". */
function cutText(text: string, maxTokens: number): string {
  const start = truncateToTokens(text, maxTokens);
  const earliest = Math.max(0, start.length - MAX_WORD_LENGTH);
  for (let end = start.length; end >= earliest; end--) {
    if (end === 0 || /\s/.test(text.charAt(end))) {
      const isUnspaced = end === 0 && !/\s/.test(text.slice(0, MAX_WORD_LENGTH));
      return isUnspaced ? start : start.slice(0, end).trimEnd();
    }
  }
  return start;
}

/** Bisects, since quoting and the dates that remain make an entry's cost uneven in its text. */
function shorten(hit: Hit, maxTokens: number): Hit[] {
  let best: Hit[] = [];
  let low = 1;
  let high = maxTokens;
  while (low <= high) {
    const textTokens = Math.floor((low + high) / 2);
    const text = cutText(hit.text, textTokens);
    const dates = hit.dates.filter((mention) => text.includes(mention.phrase));
    const candidate = { ...hit, text, dates, partial: true };
    if (estimateTokens(formatEntry(candidate, 1)) > maxTokens) {
      high = textTokens - 1;
    } else {
      best = text === "" ? best : [candidate];
      low = textTokens + 1;
    }
  }
  return best;
}

/** `fitContext` without the wrapper: numbered and dated entries, each ending in a line break. */
export function fitEntries(hits: Hit[], maxTokens: number | undefined): FittedContext {
  const entries: string[] = [];
  let tokens = 0;
  for (const hit of hits) {
    const entry = formatEntry(hit, entries.length + 1);
    if (maxTokens !== undefined) {
      tokens += estimateTokens(entry);
      if (tokens > maxTokens && entries.length === 0) {
        const shortened = shorten(hit, maxTokens);
        return { ...fitEntries(shortened, undefined), truncated: true };
      }
      if (tokens > maxTokens) {
        break;
      }
    }
    entries.push(entry);
  }
  return {
    hits: hits.slice(0, entries.length),
    context: entries.join(""),
    truncated: entries.length < hits.length,
  };
}

/**
 * Writes hits as a block for a prompt, within `maxTokens` estimated tokens in all. Hits are kept in
 * order until one does not fit. If that is the first, as much of it as fits is kept.
 */
export function fitContext(hits: Hit[], maxTokens: number | undefined): FittedContext {
  const fitted = fitEntries(hits, maxTokens === undefined ? undefined : maxTokens - WRAPPER_TOKENS);
  if (fitted.hits.length === 0) {
    return fitted;
  }
  return { ...fitted, context: OPENING + fitted.context + CLOSING };
}
