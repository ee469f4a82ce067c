import { create } from "@bufbuild/protobuf";
import {
  type StreamReflectResponse,
  StreamReflectResponseSchema,
  type Usage,
  UsageSchema,
} from "../../gen/astrocyte/v1/memory_service_pb.js";
import { type Answer, modelAnswer, noAnswer } from "../pipeline/reflection/answer.js";
import { createMarkerFilter } from "../pipeline/reflection/marker-filter.js";
import { estimatePromptTokens, type Plan } from "../pipeline/reflection/window.js";
import type { Llm, TokenUsage } from "../spi/llm.js";
import { estimateTokens } from "../text/token-estimate.js";

/** What came of one call to the model. */
export type Completion =
  | { readonly answer: Answer; readonly usage: Usage }
  | { readonly error: unknown; readonly hasSentText: boolean; readonly usage: Usage };

/** The message that carries a piece of an answer, or none for an empty piece. */
export function toDeltas(text: string): StreamReflectResponse[] {
  const event = { case: "delta", value: text } as const;
  return text === "" ? [] : [create(StreamReflectResponseSchema, { event })];
}

function countUsage(reported: TokenUsage | undefined, plan: Plan, written: string): Usage {
  if (reported !== undefined) {
    return create(UsageSchema, reported);
  }
  return create(UsageSchema, {
    inputTokens: estimatePromptTokens(plan.request.messages),
    outputTokens: estimateTokens(written),
    estimated: true,
  });
}

/** Streams the model's answer. A failure is returned, with what it cost, for the caller to weigh. */
export async function* streamCompletion(
  llm: Llm,
  plan: Plan,
  signal: AbortSignal,
  record: (usage: Usage) => Promise<void>,
): AsyncGenerator<StreamReflectResponse, Completion> {
  const filter = createMarkerFilter();
  let written = "";
  let text = "";
  let end: { truncated: boolean; usage?: TokenUsage } | undefined;
  const spent = (): Usage =>
    end === undefined && written === ""
      ? create(UsageSchema)
      : countUsage(end?.usage, plan, written);
  try {
    for await (const event of llm.complete(plan.request, signal)) {
      if (event.type === "end") {
        end = event;
        break;
      }
      written += event.text;
      const piece = filter.push(event.text);
      text += piece;
      yield* toDeltas(piece);
    }
    if (end === undefined) {
      throw new Error("the model's answer broke off");
    }
  } catch (error) {
    return { error, hasSentText: text !== "", usage: spent() };
  } finally {
    await record(spent());
  }

  const rest = filter.flush();
  text += rest;
  const usage = spent();
  const hadMarker = filter.hasSeenMarker();
  if (text !== "") {
    yield* toDeltas(rest);
    return {
      answer: modelAnswer({ text, hadMarker, truncated: end.truncated }, plan.shown),
      usage,
    };
  }
  if (hadMarker) {
    const answer = noAnswer();
    yield* toDeltas(answer.answer);
    return { answer, usage };
  }
  const problem = end.truncated ? "used up max_tokens before answering" : "gave an empty answer";
  return { error: new Error(`the model ${problem}`), hasSentText: false, usage };
}
