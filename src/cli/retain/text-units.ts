import { LIMITS } from "../../memory/limits.js";
import { CommandError } from "../command-error.js";
import { placeIn, type Source } from "../input/source.js";

export type Split = "lines" | "paragraphs";

/** A stretch of text and the line on which it starts. */
export interface TextUnit {
  readonly line: number;
  readonly text: string;
}

export interface TextOptions {
  /** Absent for one unit, or as few as the content limit allows. */
  readonly split?: Split;
  readonly isMarkdown: boolean;
}

const FENCE = /^ {0,3}(`{3,}(?!.*`)|~{3,})/;
const HEADING = /^#{1,6} /;

function toLines(text: string, firstLine: number): TextUnit[] {
  return text.split("\n").map((line, index) => ({ line: firstLine + index, text: line.trimEnd() }));
}

function fenceAfter(line: string, openFence: string | undefined): string | undefined {
  if (openFence === undefined) {
    return FENCE.exec(line)?.[1];
  }
  return line.trim().startsWith(openFence) ? undefined : openFence;
}

/** In Markdown, a fenced block is never cut, and a heading stays with what follows it. */
function toParagraphs(lines: readonly TextUnit[], isMarkdown: boolean): TextUnit[] {
  const paragraphs: { line: number; texts: string[] }[] = [];
  let openFence: string | undefined;
  let isOpen = false;
  let followsHeading = false;
  for (const { line, text } of lines) {
    const texts = paragraphs.at(-1)?.texts ?? [];
    if (text === "" && openFence === undefined) {
      isOpen &&= followsHeading;
      if (isOpen && texts.at(-1) !== "") {
        texts.push("");
      }
      continue;
    }
    if (isOpen) {
      texts.push(text);
    } else {
      paragraphs.push({ line, texts: [text] });
    }
    isOpen = true;
    followsHeading = isMarkdown && openFence === undefined && HEADING.test(text);
    openFence = isMarkdown ? fenceAfter(text, openFence) : undefined;
  }
  return paragraphs.map(({ line, texts }) => ({ line, text: texts.join("\n").trimEnd() }));
}

/** Joins neighbours for as long as the result is within the content limit. */
function pack(units: readonly TextUnit[], separator: string): TextUnit[] {
  const packs: { line: number; texts: string[]; bytes: number }[] = [];
  for (const { line, text } of units) {
    const last = packs.at(-1);
    const bytes = Buffer.byteLength(text);
    if (last !== undefined && last.bytes + separator.length + bytes <= LIMITS.contentBytes) {
      last.texts.push(text);
      last.bytes += separator.length + bytes;
    } else if (text !== "") {
      packs.push({ line, texts: [text], bytes });
    }
  }
  return packs.map(({ line, texts }) => ({ line, text: texts.join(separator) }));
}

function isTooLong(unit: TextUnit): boolean {
  return Buffer.byteLength(unit.text) > LIMITS.contentBytes;
}

/** Cuts text into memories. Trailing spaces and surplus blank lines make no difference. */
export function readTextUnits(source: Source, { split, isMarkdown }: TextOptions): TextUnit[] {
  const lines = toLines(source.text, 1);
  const longLine = lines.find(isTooLong);
  if (longLine !== undefined) {
    const problem = `the line is longer than a memory may be (${LIMITS.contentBytes} bytes)`;
    throw new CommandError(`${placeIn(source, longLine.line)}: ${problem}; break it into lines`);
  }
  if (split === "lines") {
    const filled = lines.filter(({ text }) => text !== "");
    return filled.map(({ line, text }) => ({ line, text: text.trimStart() }));
  }
  const paragraphs = toParagraphs(lines, isMarkdown).flatMap((paragraph) =>
    isTooLong(paragraph) ? pack(toLines(paragraph.text, paragraph.line), "\n") : [paragraph],
  );
  return split === "paragraphs" ? paragraphs : pack(paragraphs, "\n\n");
}
