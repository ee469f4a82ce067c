import { readFile } from "node:fs/promises";
import { Tokenizer } from "@huggingface/tokenizers";
import { toWindows } from "./slices.js";

interface Frame {
  readonly tokens: string[];
  readonly token_type_ids?: number[];
}

/** The stages of the library's tokenizer. Its own declarations do not resolve under Node's rules. */
interface Stages {
  readonly normalizer: ((text: string) => string) | null;
  readonly pre_tokenizer: ((text: string, options: { section_index: number }) => string[]) | null;
  readonly model: ((words: string[]) => string[]) & { readonly unk_token_id?: number };
  readonly post_processor: ((tokens: string[], pair?: string[]) => Frame) | null;
  readonly decoder: ((tokens: string[]) => string) | null;
  token_to_id(token: string): number | undefined;
  get_added_tokens_decoder(): Map<number, { special: boolean }>;
}

/** A text as the model reads it. */
export interface Encoding {
  /** The text's tokens, between the model's special ones. */
  readonly ids: readonly number[];
  /** The position in `ids` of the text's first token. */
  readonly offset: number;
  /** For each of the text's tokens, its word in the tokenizer's own spelling. */
  readonly words: readonly string[];
}

/** Two texts as a cross-encoder reads them. */
export interface PairEncoding {
  readonly ids: readonly number[];
  /** For each token, the segment that it belongs to. */
  readonly types: readonly number[];
}

/** Tokenises with no padding, and with no way for a text to spell a special token. */
export interface TextTokenizer {
  count(text: string): number;
  /** Stops reading once it has `maxTokens`. */
  encode(text: string, maxTokens: number): Encoding;
  /** Here `maxTokens` counts the special tokens too. The longer text is cut first. */
  encodePair(first: string, second: string, maxTokens: number): PairEncoding;
  /** Turns one of an encoding's words back into plain text. */
  spell(word: string): string;
}

/** Stands for the text when asking the tokenizer what it puts around one. */
const PLACEHOLDER = "\0text";
const SECOND_PLACEHOLDER = "\0second";

/** Loads a Hugging Face tokenizer.json. */
export async function loadTokenizer(path: string): Promise<TextTokenizer> {
  const stages: Stages = new Tokenizer(JSON.parse(await readFile(path, "utf8")), {});
  const addedTokens = stages.get_added_tokens_decoder();
  const unknownId = stages.model.unk_token_id ?? 0;
  const idOf = (token: string): number => stages.token_to_id(token) ?? unknownId;
  const frame = stages.post_processor?.([PLACEHOLDER]).tokens ?? [PLACEHOLDER];
  const offset = frame.indexOf(PLACEHOLDER);
  const opening = frame.slice(0, offset).map(idOf);
  const closing = frame.slice(offset + 1).map(idOf);

  // The stages are run one by one because the library's `encode` would first pick out "[SEP]" and
  // its like as commands, and does not say which word a token came from.
  function* wordsOf(text: string): Generator<string> {
    for (const window of toWindows(text)) {
      const normalized = stages.normalizer?.(window) ?? window;
      if (normalized !== "") {
        yield* stages.pre_tokenizer?.(normalized, { section_index: 0 }) ?? [normalized];
      }
    }
  }

  function count(text: string): number {
    let tokens = 0;
    for (const word of wordsOf(text)) {
      tokens += stages.model([word]).length;
    }
    return tokens;
  }

  function read(text: string, maxTokens: number): { ids: number[]; words: string[] } {
    const ids: number[] = [];
    const words: string[] = [];
    for (const word of wordsOf(text)) {
      for (const token of stages.model([word]).slice(0, maxTokens - ids.length)) {
        const id = idOf(token);
        ids.push(addedTokens.get(id)?.special ? unknownId : id);
        words.push(word);
      }
      if (ids.length === maxTokens) {
        break;
      }
    }
    return { ids, words };
  }

  function encode(text: string, maxTokens: number): Encoding {
    const { ids, words } = read(text, maxTokens);
    return { ids: [...opening, ...ids, ...closing], offset, words };
  }

  function encodePair(first: string, second: string, maxTokens: number): PairEncoding {
    const pair = stages.post_processor?.([PLACEHOLDER], [SECOND_PLACEHOLDER]);
    if (!pair?.tokens.includes(SECOND_PLACEHOLDER)) {
      throw new Error("its tokenizer does not say how to join two texts");
    }
    const specialTokens = pair.tokens.length - 2;
    const room = maxTokens - specialTokens;
    const firstIds = read(first, room).ids;
    const secondIds = read(second, room).ids;
    const firstKept = firstIds.slice(0, Math.max(room - secondIds.length, Math.floor(room / 2)));
    const texts = new Map([
      [PLACEHOLDER, firstKept],
      [SECOND_PLACEHOLDER, secondIds.slice(0, room - firstKept.length)],
    ]);
    const parts = pair.tokens.map((token) => texts.get(token) ?? [idOf(token)]);
    const types = parts.flatMap((part, index) => part.map(() => pair.token_type_ids?.[index] ?? 0));
    return { ids: parts.flat(), types };
  }

  return { count, encode, encodePair, spell: (word) => (stages.decoder?.([word]) ?? word).trim() };
}
