/** The kinds of place where a chunk may start, from the most natural to the least. */
export type Boundary =
  | "turn"
  | "section"
  | "paragraph"
  | "block"
  | "line"
  | "sentence"
  | "clause"
  | "word"
  | "letters"
  | "character";

/** A stretch of the text with no space at either end. Chunks are made of whole pieces. */
export interface Piece {
  readonly start: number;
  readonly end: number;
  /** What parts it from the piece before. */
  readonly boundary: Boundary;
  /** "Name: " for the turn that it is in, or empty. */
  readonly label: string;
}

/** What a chunk that starts with this piece needs before it to say who is speaking. */
export function prefixOf(piece: Piece): string {
  return piece.boundary === "turn" ? "" : piece.label;
}

/** Cuts a piece at ascending offsets from its start. The first part keeps the piece's boundary. */
export function* cutPiece(
  text: string,
  piece: Piece,
  offsets: Iterable<number>,
  boundary: Boundary,
): Generator<Piece> {
  let from = piece.start;
  function* partUpTo(to: number): Generator<Piece> {
    const part = text.slice(from, to).trimStart();
    const start = to - part.length;
    from = to;
    if (part !== "") {
      yield {
        start,
        end: start + part.trimEnd().length,
        boundary: start === piece.start ? piece.boundary : boundary,
        label: piece.label,
      };
    }
  }
  for (const offset of offsets) {
    yield* partUpTo(piece.start + offset);
  }
  yield* partUpTo(piece.end);
}
