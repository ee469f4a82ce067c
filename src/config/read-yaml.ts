import { readFileSync } from "node:fs";
import {
  type Document,
  type ErrorCode,
  isScalar,
  LineCounter,
  parseDocument,
  visit,
  type YAMLError,
} from "yaml";
import { describeError } from "../errors/describe-error.js";
import { StartupError } from "../errors/startup-error.js";
import { DecodeError, decodeText } from "../text/decode.js";
import { formatKeyPath, isMapping, type Mapping } from "./key-path.js";
import { maskReferences, unmaskReferences } from "./substitute.js";

/** The parser's own messages quote the file, which may hold secrets. */
const SYNTAX_PROBLEMS: Partial<Record<ErrorCode, string>> = {
  BAD_DQ_ESCAPE: "a backslash in double quotes starts an escape, so use single quotes",
  BAD_INDENT: "the indentation is uneven, or a bracket is not closed",
  BAD_SCALAR_START: "a value that starts with this character needs quotes",
  BLOCK_AS_IMPLICIT_KEY: "the indentation is uneven, or a value that holds a colon needs quotes",
  MISSING_CHAR: "a closing quote, comma, colon or space is missing",
  MULTILINE_IMPLICIT_KEY: "a key needs a colon and a space after it",
  MULTIPLE_DOCS: "a second document starts here",
  TAB_AS_INDENT: "indent with spaces, not tabs",
  TAG_RESOLVE_FAILED: "a value that starts with ! needs quotes",
};

function readText(file: string): string {
  try {
    // The parser does not end a line at a lone CR, so a first comment would hide the whole file.
    return decodeText(readFileSync(file)).replace(/\r\n?/g, "\n");
  } catch (error) {
    let problem = `cannot be read: ${describeError(error)}`;
    if (error instanceof DecodeError) {
      problem = error.message;
    } else if (error instanceof Error && "code" in error && error.code === "ENOENT") {
      problem = "does not exist";
    }
    throw new StartupError(`The configuration file ${file} ${problem}`);
  }
}

function describeSyntaxError(error: YAMLError, document: Document): string {
  let problem = `not valid YAML: ${SYNTAX_PROBLEMS[error.code] ?? "this is not expected here"}`;
  if (error.code === "DUPLICATE_KEY") {
    visit(document, {
      Pair(_, { key }) {
        if (isScalar(key) && key.range?.[0] === error.pos[0]) {
          problem = `${formatKeyPath([String(key.value)])} is set twice`;
        }
      },
    });
  }
  return problem;
}

function toValue(document: Document, file: string): unknown {
  try {
    // Passing through JSON refuses an alias that contains itself.
    return JSON.parse(unmaskReferences(JSON.stringify(document.toJS(), keepNonFinite)));
  } catch {
    throw new StartupError(
      `${file}: an alias is undefined, circular or repeated too often. A value that starts with * needs quotes.`,
    );
  }
}

/** JSON would turn `.inf` into null, which means unset. As text it is refused by its key. */
function keepNonFinite(_key: string, value: unknown): unknown {
  return typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
}

/** Reads a YAML file of settings. Throws a `StartupError` that gives the place of a mistake. */
export function readYaml(file: string): Mapping {
  const lineCounter = new LineCounter();
  const source = maskReferences(readText(file));
  const document = parseDocument(source, { lineCounter, merge: true, stringKeys: true });
  const error = document.errors[0] ?? document.warnings[0];
  if (error !== undefined) {
    const { line, col } = lineCounter.linePos(error.pos[0]);
    const problem = describeSyntaxError(error, document);
    throw new StartupError(`${file}, line ${line}, column ${col}: ${problem}`);
  }
  const value = toValue(document, file) ?? {};
  if (!isMapping(value)) {
    throw new StartupError(`${file} must be a mapping, with lines such as "data_dir: data"`);
  }
  return value;
}
