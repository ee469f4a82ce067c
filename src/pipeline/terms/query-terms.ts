import { characterPairs, fold, termsOfWord, tokenize } from "./analyze.js";
import { STOP_WORDS } from "./english.js";

export interface QueryTerm {
  readonly term: string;
  /** The folded word that it came from, by which a speaker may be named. */
  readonly word: string;
  /** Written like a code, a number or a name, which would mean one thing only. */
  readonly isIdentifier: boolean;
}

const segmenter = new Intl.Segmenter("und", { granularity: "word" });

/** Pairs within the dictionary's words. Pairs across two words would match nothing, or by chance. */
function unspacedTerms(run: string): QueryTerm[] {
  return Array.from(segmenter.segment(run)).flatMap(({ segment }) => {
    const pairs = characterPairs(segment);
    const terms = pairs.length > 0 ? pairs : [segment];
    return terms.map((term) => ({ term, word: segment, isIdentifier: false }));
  });
}

/** The folded words of a text, without possessive endings. */
export function wordsOf(text: string): string[] {
  return tokenize(text).map((token) => fold(token.text).replace(/'s$/, ""));
}

/** The distinct terms that a query is about. Stop words count only in a query of nothing else. */
export function findQueryTerms(query: string): QueryTerm[] {
  const tokens = tokenize(query);
  const all = tokens.flatMap((token, position) => {
    if (token.isUnspaced) {
      return unspacedTerms(token.text);
    }
    const word = fold(token.text).replace(/'s$/, "");
    const isCapitalised = position > 0 || tokens.length === 1 ? /\p{Lu}/u : /.\p{Lu}/u;
    const isIdentifier = /[\d_@+#]/.test(word) || isCapitalised.test(token.text);
    return termsOfWord(token.text).map((term, index) => ({
      term,
      word,
      isIdentifier: isIdentifier && index === 0,
    }));
  });
  const content = all.filter(({ term }) => !STOP_WORDS.has(term));
  const terms = content.length > 0 ? content : all;
  return [...new Map(terms.map((entry) => [entry.term, entry])).values()];
}
