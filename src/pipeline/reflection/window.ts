import type { Hit, Tension } from "../../../gen/astrocyte/v1/memory_pb.js";
import type { CompletionRequest, LlmMessage } from "../../spi/llm.js";
import { estimateTokens } from "../../text/token-estimate.js";
import { fitContext } from "../context.js";
import { noteTensions, type Question, writePrompt } from "./prompt.js";

/** Enough for a few sentences of memory and as many of answer. */
export const MIN_ROOM = 200;

/** What a chat template adds around a message. Llama 3's adds a dated preamble too. */
const TEMPLATE_TOKENS_PER_MESSAGE = 20;
/** The line that gives today's date varies in length by less than this. */
const DATE_MARGIN_TOKENS = 5;

/** Notes on tensions get a token for each this many of room, so that they crowd out few memories. */
const ROOM_PER_NOTE_TOKEN = 10;

export interface PlanOptions {
  readonly question: Question;
  /** Best first. */
  readonly hits: Hit[];
  readonly tensions?: readonly Tension[];
  /** In days since 1970. */
  readonly today: number;
  readonly maxAnswerTokens: number;
  /** The tokens that memories and answer may have together. */
  readonly room: number;
}

/** A request that fits the model's window. */
export interface Plan {
  readonly request: CompletionRequest;
  /** The memories in the prompt. Number `n` is `shown[n - 1]`. */
  readonly shown: Hit[];
  /** How much of the room it takes. */
  readonly roomUsed: number;
}

/** Estimates what an endpoint will count as input. */
export function estimatePromptTokens(messages: readonly LlmMessage[]): number {
  return messages.reduce(
    (sum, message) => sum + estimateTokens(message.content) + TEMPLATE_TOKENS_PER_MESSAGE,
    0,
  );
}

/** The tokens that instructions and question leave for memories and answer. */
export function roomBeside(question: Question, contextWindow: number): number {
  return contextWindow - estimatePromptTokens(writePrompt(question, "", 0)) - DATE_MARGIN_TOKENS;
}

function chooseNotes({ tensions = [], room }: PlanOptions, hits: readonly Hit[]): string[] {
  const notes: string[] = [];
  for (const note of noteTensions(tensions, hits)) {
    if (countNoteTokens([...notes, note]) * ROOM_PER_NOTE_TOKEN > room) {
      break;
    }
    notes.push(note);
  }
  return notes;
}

function countNoteTokens(notes: readonly string[]): number {
  return notes.reduce((sum, note) => sum + estimateTokens(`${note}\n`), 0);
}

/** Shares out the room. A long answer may claim half of it, and whatever the memories leave. */
export function planCompletion(options: PlanOptions): Plan {
  const { maxAnswerTokens } = options;
  const noteTokens = countNoteTokens(chooseNotes(options, options.hits));
  const room = options.room - noteTokens;
  const reserved = Math.min(maxAnswerTokens, Math.floor(room / 2));
  const { hits, context } = fitContext(options.hits, room - reserved);
  const contextTokens = estimateTokens(context);
  const maxTokens = Math.min(maxAnswerTokens, room - contextTokens);
  // Notes on memories that did not fit make way for others, within the tokens set aside.
  const notes = chooseNotes({ ...options, room: noteTokens * ROOM_PER_NOTE_TOKEN }, hits);
  return {
    request: { messages: writePrompt(options.question, context, options.today, notes), maxTokens },
    shown: hits,
    roomUsed: noteTokens + contextTokens + maxTokens,
  };
}
