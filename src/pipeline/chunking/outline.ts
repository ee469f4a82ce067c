import { sentenceEnds } from "./cuts.js";
import { findSpeakers } from "./dialogue.js";
import { type Line, readLines } from "./lines.js";
import { collectPaced, forEachPaced } from "./pace.js";
import { type Boundary, cutPiece, type Piece } from "./piece.js";

const DIALOGUE_TYPES = new Set(["conversation", "transcript"]);
const ENDS_WITH_STOP = /[.!?…。！？:]["'”’)」]?$/;

function codeBoundary(line: Line): Boundary {
  if (!line.followsBlank) {
    return "line";
  }
  return line.isIndented ? "block" : "paragraph";
}

function boundaryBetween(text: string, previous: Line, line: Line, isCode: boolean): Boundary {
  if (isCode) {
    return codeBoundary(line);
  }
  if (line.kind === "code" || line.kind === "fence-end") {
    return line.followsBlank ? "block" : "line";
  }
  if (line.kind === "heading") {
    return "section";
  }
  if (line.followsBlank || line.kind === "fence-start" || previous.kind === "fence-end") {
    return "paragraph";
  }
  if (line.kind === "item") {
    return line.isIndented ? "line" : "block";
  }
  // A line that stops in mid-sentence was only wrapped.
  const ending = text.slice(Math.max(previous.start, previous.end - 2), previous.end);
  return ENDS_WITH_STOP.test(ending) ? "line" : "clause";
}

/** Headings, fences and bare labels mean nothing apart from the text that they belong to. */
function areInseparable(previous: Line, line: Line): boolean {
  const introduces = ["heading", "underline", "fence-start"].includes(previous.kind);
  const closes = line.kind === "fence-end" || line.kind === "underline";
  return introduces || previous.isBareLabel || closes;
}

function* readPieces(
  text: string,
  lines: readonly Line[],
  isSpeaker: (name: string) => boolean,
  isCode: boolean,
): Generator<{ piece: Piece; joinsPrevious: boolean }> {
  let label = "";
  let previous: Line | undefined;
  for (const line of lines) {
    let boundary = previous ? boundaryBetween(text, previous, line, isCode) : "section";
    if (line.name !== undefined && isSpeaker(line.name)) {
      label = `${line.name}: `;
      boundary = "turn";
    }
    const whole = { start: line.start, end: line.end, boundary, label };
    const hasSentences = line.kind === "prose" || line.kind === "item";
    const offsets = hasSentences ? sentenceEnds(text.slice(line.start, line.end)) : [];
    let joinsPrevious =
      boundary !== "turn" && previous !== undefined && areInseparable(previous, line);
    for (const piece of cutPiece(text, whole, offsets, "sentence")) {
      yield { piece, joinsPrevious };
      joinsPrevious = false;
    }
    previous = line;
  }
}

/** Divides a text into sentences and lines of code, each with the kind of boundary before it. */
export async function outline(text: string, contentType: string): Promise<Piece[]> {
  const isCode = contentType === "code";
  const lines = await collectPaced(readLines(text, isCode));
  const isSpeaker = await findSpeakers(lines, DIALOGUE_TYPES.has(contentType));
  const pieces: Piece[] = [];
  await forEachPaced(readPieces(text, lines, isSpeaker, isCode), ({ piece, joinsPrevious }) => {
    const previous = joinsPrevious ? pieces.pop() : undefined;
    pieces.push(previous === undefined ? piece : { ...previous, end: piece.end });
  });
  return pieces;
}
