import type { Span } from "./spans.js";

/*
 * A secret has no greatest length, so some repeats here are open. Each is either the end of its
 * pattern, where it cannot fail and is consumed, or stops before the next place where its pattern
 * could start. So no character is read more than a few times.
 */

const KEY_LABEL = "[A-Z0-9 ]{0,32}PRIVATE KEY(?: BLOCK)?-----";

/** Up to the closing line, or for a key that was cut short, to the end of its base64. */
const PRIVATE_KEY = new RegExp(
  `-----BEGIN ${KEY_LABEL}` +
    `(?:(?:(?!-----)[^]){0,16384}-----END ${KEY_LABEL}` +
    String.raw`|(?:(?:\s|\\[rn]){0,16}[A-Za-z\d+/=]{16,})*)`,
  "g",
);

const TOKEN_SHAPES = {
  astrocyte: /astk_[\da-f]{16}_[\da-f]{16,}/,
  aws: /(?:AKIA|ASIA)[A-Z\d]{16}\b/,
  github: /gh[pousr]_[A-Za-z\d]{30,}|github_pat_\w{22,}/,
  gitlab: /glpat-[\w-]{20,}/,
  google: /AIza[\w-]{35,}/,
  huggingFace: /hf_[A-Za-z\d]{30,}/,
  jwt: /eyJ[\w-]{8,}\.[\w-]{2,}\.[\w-]*/,
  npm: /npm_[A-Za-z\d]{36,}/,
  openAiAndAnthropic: /sk-(?=[\w-]{0,64}[A-Z\d])[\w-]{20,}/,
  sendGrid: /SG\.[\w-]{22}\.[\w-]{43,}/,
  slack: /(?:xox[abeprs]|xapp)-[A-Za-z\d-]{10,}|hooks\.slack\.com\/services\/[\w/]{20,}/,
  stripe: /(?:[sr]k_(?:live|test)|whsec)_[A-Za-z\d]{16,}/,
};

const TOKEN = new RegExp(
  String.raw`(?<![\w-])(?:${Object.values(TOKEN_SHAPES)
    .map((shape) => shape.source)
    .join("|")})`,
  "g",
);

/** A variable, a call, a mask, an earlier redaction or a type, where a value would be. */
const NOT_PLACEHOLDER =
  String.raw`(?!\$[{(]|\$[A-Z_]{2,64}\b|\{\{|<[\w -]{1,40}>|\*{3}|\[\w{0,64}REDACTED\]` +
  String.raw`|(?:process\.env|os\.environ|this|self|config)[.[]|[a-z_.]{1,64}\(` +
  String.raw`|(?:string|str|null|none|nil|undefined|true|false|required|await|new)\.?(?![^\s,;)"']))`;

const PASSWORD = "(?:password|passwd|passphrase|pwd)";
const NAME = `(?:${PASSWORD}|secret|token|(?:api|access|secret|private|account)[_ -]?key)`;
const BARE_VALUE = String.raw`${NOT_PLACEHOLDER}(?<value>[^\s"'=>][^\s"']{2,})`;

/** In prose a plain word follows "token:" or "password is", so a value must look like none. */
const NOT_A_WORD = String.raw`(?=[^\s"']{0,64}[\d@#$%^&*_+])(?=[^\s"']{6})`;

/** Only the group `value` is the secret. */
const ASSIGNMENTS = [
  String.raw`${NAME}["']? {0,4}(?::=?|=>?| is) {0,4}(?<quote>["'])${NOT_PLACEHOLDER}(?<value>(?:\\.|(?!\k<quote>)[^\\\n]){1,512})\k<quote>`,
  `${NAME}=["']?${BARE_VALUE}`,
  `${PASSWORD}["']? {0,4}[:=] {0,4}${BARE_VALUE}`,
  `(?:${NAME}["']? {0,4}[:=]|(?:${PASSWORD}|api[_ -]?key) is:?) {0,4}["']?${NOT_A_WORD}${BARE_VALUE}`,
  String.raw`(?:authorization["']?: {0,4}["']?(?:basic|bearer|token) |bearer (?=[\w.~+/-]{20}))(?<value>[\w.~+/=-]{8,})`,
  String.raw`://[^\s:/@]{0,128}:(?!\d{1,5}[?#,])${NOT_PLACEHOLDER}(?<value>[^\s/"]{1,512})@`,
].map((source) => new RegExp(source, "dgi"));

/** Finds private keys, tokens of well-known shapes, and the values of passwords and the like. */
export function findSecrets(text: string): Span[] {
  return [PRIVATE_KEY, TOKEN, ...ASSIGNMENTS].flatMap((pattern) =>
    Array.from(text.matchAll(pattern), (match) => {
      const whole = [match.index, match.index + match[0].length] as const;
      const [start, end] = match.indices?.groups?.value ?? whole;
      return { start, end };
    }),
  );
}
