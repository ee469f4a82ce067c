import {
  inputTokensOf,
  type Prompt,
  type ShownMemory,
  writeQuestion,
} from "../../pipeline/derivation/prompts/write-question.js";
import { askForJson, type JsonAnswer } from "../../pipeline/structured-answer.js";
import { maskText } from "../../policy/barriers/find-pii.js";
import { CircuitOpenError } from "../../policy/circuit-breaker.js";
import { reserveTokens, settleTokens } from "../../policy/homeostasis/llm-spend.js";
import type { TokenUsage } from "../../spi/llm.js";
import { Postponement, type Work } from "./work.js";

/** How soon work that a cap holds back asks again: the day may have turned, or the cap risen. */
const CAP_WAIT_MS = 10 * 60_000;

/** As long as a circuit breaker rests by default. */
const BREAKER_WAIT_MS = 30_000;

/** No answer to any of the prompts fits in fewer. */
const MIN_ANSWER_TOKENS = 64;

/** A memory's text as a model may see it. The bank may have come to redact since it was stored. */
export function maskFor({ policy }: Work, text: string): string {
  return maskText(text, [policy.barriers.pii]);
}

/** Makes one call within the day's caps, and records what it cost. */
export async function askModel<Answer>(
  work: Work,
  prompt: Prompt<Answer>,
  memories: readonly ShownMemory[],
): Promise<JsonAnswer<Answer>> {
  const { ledger, llm, limits, now } = work.dependencies;
  const shown = memories.map((memory) => ({ ...memory, text: maskFor(work, memory.text) }));
  const question = writeQuestion(prompt, shown, llm.contextWindow);
  if (question.maxTokens < MIN_ANSWER_TOKENS) {
    throw new Error(`a context_window of ${llm.contextWindow} leaves no room for an answer`);
  }
  const account = { bankId: work.job.bank_id, purpose: work.job.kind, at: now() };
  const inputTokens = inputTokensOf(question);
  const reserved = inputTokens + question.maxTokens;
  const caps = { ...limits, ...work.policy.derivation };
  const fullCap = await ledger.write((session) => reserveTokens(session, account, reserved, caps));
  if (fullCap !== undefined) {
    const reason = `derivation.${fullCap} has no room today for a call of up to ${reserved} tokens`;
    throw new Postponement(reason, CAP_WAIT_MS, true);
  }

  // A call that is broken off has probably been read.
  let usage: TokenUsage | undefined = { inputTokens, outputTokens: 0 };
  try {
    const answer = await askForJson(llm, question, work.call.signal);
    if (!answer.ok && answer.error instanceof CircuitOpenError) {
      usage = undefined;
      throw new Postponement(
        "calls to the LLM are suspended after failures",
        BREAKER_WAIT_MS,
        true,
      );
    }
    usage = answer.usage;
    return answer;
  } finally {
    await ledger.write((session) => settleTokens(session, account, usage, reserved));
  }
}

/** The value of an answer, or its failure as the attempt's. */
export function requireValue<Answer>(answer: JsonAnswer<Answer>): Answer {
  if (!answer.ok) {
    throw answer.error;
  }
  return answer.value;
}
