import { readFile } from "node:fs/promises";
import { Tokenizer } from "@huggingface/tokenizers";
import { toWindows } from "./slices.js";

/** The stages of the library's tokenizer. Its own declarations do not resolve under Node's rules. */
interface Stages {
  readonly normalizer: ((text: string) => string) | null;
  readonly pre_tokenizer: ((text: string, options: { section_index: number }) => string[]) | null;
  readonly model: ((words: string[]) => string[]) & { readonly unk_token_id?: number };
  readonly post_processor: ((tokens: string[]) => { tokens: string[] }) | null;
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

/** Tokenises with no padding, and with no way for a text to spell a special token. */
export interface TextTokenizer {
  count(text: string): number;
  /** Stops reading once it has `maxTokens`. */
  encode(text: string, maxTokens: number): Encoding;
  /** Turns one of an encoding's words back into plain text. */
  spell(word: string): string;
}

/** Stands for the text when asking the tokenizer what it puts around one. */
const PLACEHOLDER = "\0text";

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

  function encode(text: string, maxTokens: number): Encoding {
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
    return { ids: [...opening, ...ids, ...closing], offset, words };
  }

  return { count, encode, spell: (word) => (stages.decoder?.([word]) ?? word).trim() };
}
