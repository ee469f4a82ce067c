/** No name is longer, and the bound keeps the search short however long the text is. */
const MAX_WORD_LENGTH = 32;

const TIMESTAMP = String.raw`[\[(]\d[\d\-/:., TZAPMapm]{2,30}[\])][ \t]{0,4}`;
const WORD = String.raw`\p{L}[\p{L}\p{M}\p{N}'’_·・\-]{0,${MAX_WORD_LENGTH - 1}}`;
/** "Dr." or "J.", the only full stops that a name holds. */
const TITLE = String.raw`(?:\p{Lu}|Dr|Mrs?|Ms|Mx|Prof|St)\.`;
const NAME = String.raw`${WORD} \d{1,3}|(?:(?:${TITLE}|${WORD}) ){0,2}(?:${TITLE}|${WORD})`;
/** The space after the colon is what tells a label from a URL, a path or a time. */
const COLON = String.raw`:(?=\s|$)|(?<!\d)：|：(?!\d)`;
const LABEL = new RegExp(`^(?:${TIMESTAMP})?(${NAME})(?:${COLON})`, "u");

/** Words that introduce a remark or a field in the place where a name would stand. */
const NOT_A_NAME =
  /^(?:note|notes|todo|tip|warning|error|example|summary|update|reminder|important|subject|date|step|ps)(?: \d+)?$/i;

/** The "Name:" that opens a turn of dialogue. */
export interface SpeakerLabel {
  readonly name: string;
  /** What follows the colon. */
  readonly speech: string;
}

/** Parts a turn into its leading label and the rest. A bracketed time may precede the name. */
export function readSpeakerLabel(text: string): SpeakerLabel | undefined {
  const turn = text.trimStart();
  const [label, name] = LABEL.exec(turn) ?? [];
  if (label === undefined || name === undefined || NOT_A_NAME.test(name)) {
    return undefined;
  }
  return { name, speech: turn.slice(label.length).trimStart() };
}

/** The name in a turn's leading "Name:" label, as written: up to three words in any script. */
export function speakerOf(text: string): string | undefined {
  return readSpeakerLabel(text)?.name;
}
