import { afterAll, beforeAll, beforeEach } from "vitest";
import type { Bank } from "../support/bank.js";
import { createClock } from "../support/clock.js";
import { eventually } from "../support/eventually.js";
import {
  type OpenaiServer,
  type RecordedRequest,
  type Reply,
  startOpenaiServer,
  streamReply,
} from "../support/openai-server.js";
import { adminOf } from "../support/policy.js";
import { startTestService, type TestService } from "../support/service.js";

export const DAY_MS = 86_400_000;

/** A clock that a test can move on, and that also runs, so that a job's short waits end by themselves. */
export function createRunningClock() {
  const clock = createClock("2024-09-15T12:00:00Z");
  const startedAt = performance.now();
  return { ...clock, now: () => clock.now() + Math.floor(performance.now() - startedAt) };
}

/** The texts in a prompt's block of memories, in order. */
export function memoriesIn({ body }: RecordedRequest) {
  const block = body.messages.at(-1)?.content ?? "";
  const lines = block.replaceAll("\n| ", " ").split("\n");
  return lines.flatMap((line) => /^\[\d+\] \([\d-]+\) (.*)/.exec(line)?.[1] ?? []);
}

/** Replies with the JSON that `answer` makes of the memories. */
export function answering(answer: (memories: string[]) => unknown): Reply {
  return (response, request) =>
    streamReply([JSON.stringify(answer(memoriesIn(request)))])(response, request);
}

export function facts(...texts: string[]) {
  return answering(() => ({ facts: texts.map((text) => ({ text })) }));
}

/** Takes each sentence for a fact. */
export const echo = answering(([text = ""]) => ({
  facts: text.split(/(?<=\.) /).map((sentence) => ({ text: sentence })),
}));

/** Joins all the facts that it is shown. */
export const joinAll = answering((memories) => ({
  observation: memories.join(", and "),
  sources: memories.map((_, index) => index + 1),
}));

/** Claims that every fact contradicts the first. */
export const contradictAll = answering((memories) => ({
  conflicts: memories.slice(1).map((_, index) => index + 2),
}));

/** Keeps the first request waiting until `resume`. */
export function paused(reply: Reply) {
  let resume: (() => void) | undefined;
  const holding: Reply = (response, request) => {
    if (resume === undefined) {
      resume = () => reply(response, request);
    } else {
      reply(response, request);
    }
  };
  return {
    reply: holding,
    reached: () => eventually(() => resume !== undefined).toBe(true),
    resume: () => resume?.(),
  };
}

/** A model that extracts each sentence, and finds nothing to supersede or consolidate. */
function defaultScript() {
  return {
    extract: echo,
    supersede: answering(() => ({ conflicts: [] })),
    consolidate: answering(() => ({ observation: "", sources: [] })),
    reflect: streamReply(["It is ", "so [1]."]),
  };
}

export type Script = ReturnType<typeof defaultScript>;

function purposeOf({ body }: RecordedRequest): keyof Script {
  const instructions = body.messages[0]?.content ?? "";
  const openings = [
    ["extract", "You extract"],
    ["supersede", "You compare"],
    ["consolidate", "You sum up"],
  ] as const;
  return openings.find(([, words]) => instructions.startsWith(words))?.[0] ?? "reflect";
}

export async function startScriptedLlm() {
  const script = defaultScript();
  const server = await startOpenaiServer({
    chat: (response, request) => script[purposeOf(request)](response, request),
  });
  return { script, server };
}

export function llmConfig(server: OpenaiServer) {
  return {
    llm_provider: "openai",
    llm_provider_config: { api_base: server.apiBase, context_window: 4096 },
  };
}

export async function jobsOf(service: { url: string }, { bankId }: Pick<Bank, "bankId">) {
  return (await adminOf(service).listDerivations({ bankId })).derivations;
}

/** Waits until a bank has no unfinished job. */
export function settled(service: { url: string }, bank: Pick<Bank, "bankId">) {
  return eventually(() => jobsOf(service, bank)).toEqual([]);
}

export async function derivedIn(bank: Bank) {
  return (await bank.list()).filter((memory) => memory.derivedFrom.length > 0);
}

export async function derivedTexts(bank: Bank) {
  return (await derivedIn(bank)).map((memory) => memory.text);
}

/** One service for a test file, with a clock to set and a scripted LLM that each test finds fresh. */
export function useDerivingService(config: Record<string, unknown> = {}) {
  const clock = createRunningClock();
  let llm: Awaited<ReturnType<typeof startScriptedLlm>>;
  let service: TestService;
  beforeAll(async () => {
    llm = await startScriptedLlm();
    // Tests that make the LLM fail must not suspend it for the next.
    const escalation = { circuit_breaker: { failure_threshold: 1000 } };
    const all = { ...llmConfig(llm.server), escalation, ...config };
    service = await startTestService({ config: all, now: clock.now });
  });
  beforeEach(() => {
    Object.assign(llm.script, defaultScript());
    llm.server.chatRequests.length = 0;
  });
  afterAll(async () => {
    await service.close();
    await llm.server.close();
  });
  return {
    clock,
    get service() {
      return service;
    },
    get admin() {
      return adminOf(service);
    },
    get script() {
      return llm.script;
    },
    get server() {
      return llm.server;
    },
    calls: (purpose: keyof Script) =>
      llm.server.chatRequests.filter((request) => purposeOf(request) === purpose),
    settled: (bank: Bank) => settled(service, bank),
    jobs: (bank: Bank) => jobsOf(service, bank),
    async usage({ bankId }: Bank, purpose: keyof Script) {
      const { usage } = await adminOf(service).listLlmUsage({ bankId });
      return usage.filter((row) => row.purpose === purpose);
    },
  };
}
