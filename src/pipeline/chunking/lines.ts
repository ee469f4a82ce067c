import { readSpeakerLabel } from "./speaker.js";

type LineKind = "prose" | "heading" | "underline" | "item" | "fence-start" | "code" | "fence-end";

/** A line that is not blank, without the space around it. */
export interface Line {
  readonly start: number;
  readonly end: number;
  readonly kind: LineKind;
  readonly followsBlank: boolean;
  readonly isIndented: boolean;
  /** The "Name" of a leading "Name:", which may or may not turn out to be a speaker. */
  readonly name: string | undefined;
  /** Whether it holds nothing but "Name:". */
  readonly isBareLabel: boolean;
}

const LINE = /\S[^\n\r\u2028\u2029]*/g;
const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/;
const FENCE = /^(?:`{3,20}(?=[^`]*$)|~{3,20})/;
const HEADING = /^(?:#{1,6}\s|\*\*[^*]{1,80}\*\*:?$)/;
const UNDERLINE = /^(?:={3,}|-{3,})$/;
const ITEM = /^(?:[-*+•]\s|\d{1,3}[.)]\s|\|)/;

function proseKind(content: string, followsBlank: boolean): LineKind {
  if (HEADING.test(content)) {
    return "heading";
  }
  if (!followsBlank && UNDERLINE.test(content)) {
    return "underline";
  }
  return ITEM.test(content) ? "item" : "prose";
}

/** Reads a text's lines as Markdown, or all as code. */
export function* readLines(text: string, isCode: boolean): Generator<Line> {
  let previousEnd = 0;
  let openFence: string | undefined;
  for (const match of text.matchAll(LINE)) {
    const content = match[0].trimEnd();
    const start = match.index;
    const followsBlank = text.slice(previousEnd, start).split(LINE_BREAK, 3).length > 2;
    const isIndented = text[start - 1] === " " || text[start - 1] === "\t";
    const label = isCode || openFence !== undefined ? undefined : readSpeakerLabel(content);
    const speech = label?.speech ?? content;
    const fence = isCode ? undefined : FENCE.exec(speech)?.[0];
    let kind: LineKind = "code";
    if (openFence !== undefined && fence === content && fence.startsWith(openFence)) {
      kind = "fence-end";
      openFence = undefined;
    } else if (openFence === undefined && fence !== undefined) {
      kind = "fence-start";
      openFence = fence;
    } else if (openFence === undefined && !isCode) {
      kind = proseKind(speech, followsBlank);
    }
    const end = start + content.length;
    const isBareLabel = speech === "";
    yield { start, end, kind, followsBlank, isIndented, name: label?.name, isBareLabel };
    previousEnd = end;
  }
}
