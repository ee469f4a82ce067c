export interface LlmMessage {
  readonly role: "system" | "user" | "assistant";
  readonly content: string;
}

export interface CompletionRequest {
  readonly messages: readonly LlmMessage[];
  /** The most tokens in the answer. */
  readonly maxTokens: number;
  /** A JSON Schema, when the answer should be one object that matches it. The prompt says so too. */
  readonly jsonSchema?: Readonly<Record<string, unknown>> | undefined;
  /**
   * False when the caller counts its own attempts, so that a fault must not be retried. A request
   * that is refused for its form costs nothing, and may still be put another way.
   */
  readonly retry?: boolean | undefined;
}

export interface TokenUsage {
  readonly inputTokens: number;
  readonly outputTokens: number;
}

/** Any number of `text` events, then exactly one `end`. */
export type CompletionEvent =
  | { readonly type: "text"; readonly text: string }
  | {
      readonly type: "end";
      /** True when the answer stopped at `maxTokens` or at the end of the window. */
      readonly truncated: boolean;
      /** Absent when the endpoint reports none. */
      readonly usage?: TokenUsage;
    };

/** The `code` of the error for a prompt that the model cannot hold. Callers may send less. */
export const CONTEXT_OVERFLOW = "context_length_exceeded";

export function isContextOverflow(error: unknown): boolean {
  return error instanceof Error && "code" in error && error.code === CONTEXT_OVERFLOW;
}

/** A language model that writes text. */
export interface Llm {
  /** How many tokens the prompt and the answer may have together. */
  readonly contextWindow: number;

  /**
   * Streams an answer, without the model's private reasoning. Throws if the stream breaks before
   * its end. Aborting the signal, or leaving the loop early, cancels the request. An error whose
   * `code` is `context_length_exceeded` says that a shorter prompt may succeed.
   */
  complete(request: CompletionRequest, signal: AbortSignal): AsyncIterable<CompletionEvent>;
}
