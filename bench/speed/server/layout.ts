import type { Span } from "../corpus/corpus.js";

/** What a server holds: so many banks, each of `size` memories. */
export interface Layout {
  readonly banks: number;
  readonly size: number;
}

export function describeLayout({ banks, size }: Layout): string {
  const memories = size.toLocaleString("en");
  return banks === 1 ? memories : `${banks.toLocaleString("en")} × ${memories}`;
}

export function bankIdOf(bank: number): string {
  return `bank-${bank}`;
}

/** The part of the corpus that a bank holds. */
export function spanOf({ size }: Layout, bank: number): Span {
  return { start: bank * size, count: size };
}
