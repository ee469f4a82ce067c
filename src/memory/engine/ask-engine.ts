import type { Hit } from "../../../gen/astrocyte/v1/memory_pb.js";
import type { ReflectRequest } from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { describeError } from "../../errors/describe-error.js";
import { hasPendingErasure } from "../../ledger/outbox-backlog.js";
import { verifyHits } from "../../pipeline/engine/verify-hits.js";
import { type Answer, noAnswer } from "../../pipeline/reflection/answer.js";
import { numberHits } from "../../pipeline/reflection/citations.js";
import { planFor } from "../../pipeline/retrieval/search-bank.js";
import { ENGINE_INDEX, type Engine, type EngineAnswer } from "../../spi/engine.js";
import { findUndeclaredFilters } from "../../spi/index-store.js";
import { truncateToTokens } from "../../text/token-estimate.js";
import type { MemoryDependencies } from "../dependencies.js";
import { answerBudget } from "../reflect-request.js";
import type { Inquiry } from "../searcher.js";
import type { Call } from "../use-cases.js";
import { toEngineHit } from "./engine-hit.js";

const NEUTRAL_LEVEL = 3;

export interface EngineDependencies extends MemoryDependencies {
  readonly engine: Engine;
}

/** Why there is no answer from the engine. */
export interface Obstacle {
  /** Continues "the engine". */
  readonly problem: string;
  /** The same request may work later. */
  readonly isPassing: boolean;
}

/** Whether the engine's declared capabilities rule out its answering. */
export function findLastingObstacle(
  engine: Engine,
  { selection, filter }: Inquiry,
): Obstacle | undefined {
  const [undeclared] = findUndeclaredFilters(engine, filter);
  const problem =
    (!engine.capabilities.reflect && "cannot reflect") ||
    (selection.bankIds.length > 1 && "reflects on one bank at a time") ||
    (undeclared !== undefined && `cannot filter by ${undeclared}`);
  return problem ? { problem, isPassing: false } : undefined;
}

function toAnswer(reply: EngineAnswer, sources: Hit[], maxTokens: number): Answer {
  const answer = truncateToTokens(reply.answer, maxTokens);
  return {
    answer,
    sources: numberHits(sources),
    answered: true,
    extractive: false,
    truncated: reply.truncated || answer.length < reply.answer.length,
  };
}

/** Has the engine answer `question`, which has been through the bank's policy. */
export async function askEngine(
  { ledger, outbox, engine, logger }: EngineDependencies,
  inquiry: Inquiry,
  question: ReflectRequest,
  call: Call,
): Promise<Answer | Obstacle> {
  const { selection, maskedQuery, filter, explain, trace } = inquiry;
  const [bankId = ""] = selection.bankIds;
  const passing = (problem: string): Obstacle => ({ problem, isPassing: true });

  // An answer could draw on a forgotten memory without citing it, and no check would see that.
  await outbox.flush();
  if (await ledger.read((session) => hasPendingErasure(session, ENGINE_INDEX, bankId))) {
    return passing("has yet to erase a forgotten memory");
  }
  const plan = await planFor(ledger, bankId, { query: inquiry.readQuery(), trace: inquiry.trace }, [
    ENGINE_INDEX,
  ]);
  if (plan === undefined) {
    return noAnswer();
  }
  const maxTokens = answerBudget(question);
  const dispositions = {
    skepticism: question.dispositions?.skepticism || NEUTRAL_LEVEL,
    literalism: question.dispositions?.literalism || NEUTRAL_LEVEL,
    empathy: question.dispositions?.empathy || NEUTRAL_LEVEL,
  };
  let reply: EngineAnswer;
  try {
    const asked = { bankId, query: maskedQuery, filter, maxTokens, dispositions };
    reply = await trace.time("reflect", bankId, () => engine.reflect(asked, call.signal));
  } catch (error) {
    call.signal.throwIfAborted();
    const fields = { request_id: call.requestId, cause: describeError(error) };
    logger.warn(fields, "The engine failed to reflect");
    return findLastingObstacle(engine, inquiry) ?? passing("failed to reflect");
  }
  if (reply.answer.trim() === "") {
    return noAnswer();
  }
  const sources = await verifyHits(ledger, { bankId, filter }, reply.sources);
  if (sources.length === 0 || sources.length < reply.sources.length) {
    return passing("gave an answer whose sources the ledger does not confirm");
  }
  const hasManner = Object.values(dispositions).some((level) => level !== NEUTRAL_LEVEL);
  if (hasManner && !engine.capabilities.dispositions) {
    trace.degrade("dispositions", bankId, "The engine does not heed dispositions");
  }
  const hits = sources.map((source) => toEngineHit({ ...source, plan }, explain));
  return toAnswer(reply, hits, maxTokens);
}
