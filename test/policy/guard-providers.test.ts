import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { invalidField, unavailable } from "../../src/errors/service-error.js";
import { TimeLimitError } from "../../src/errors/time-limit.js";
import type { Ledger } from "../../src/ledger/ledger.js";
import { CircuitOpenError } from "../../src/policy/circuit-breaker.js";
import { guardEmbedder, guardLedger, guardLlm } from "../../src/policy/guard-providers.js";
import type { Embedder } from "../../src/spi/embedder.js";
import { RejectedError } from "../../src/spi/index-store.js";
import type { CompletionEvent, Llm } from "../../src/spi/llm.js";
import { createGuardOptions } from "./guard-options.js";

const DOWN = new Error("connection refused");
const NEVER = new AbortController().signal;
const SETTINGS = { circuit_breaker: { failure_threshold: 1, half_open_max_calls: 1 } };
const RECOVERY_MS = 30_000;

beforeEach(() => {
  vi.useFakeTimers();
});

afterEach(() => {
  vi.useRealTimers();
});

describe("a guarded embedder", () => {
  const model = { id: "tiny", dimensions: 2, maxTokens: 8 };

  function createGuarded(extras: Partial<Embedder> = {}) {
    const options = createGuardOptions(SETTINGS);
    const embed = vi.fn<Embedder["embed"]>().mockRejectedValue(DOWN);
    const inner = { prepare: async () => model, embed, close: async () => {}, ...extras };
    return { ...options, embed, embedder: guardEmbedder(inner, options) };
  }

  it("is not retried, and once it has failed can only be prepared", async () => {
    const { embedder, embed } = createGuarded({ countTokens: async () => [1] });
    await expect(embedder.countTokens?.(["a"], NEVER)).resolves.toEqual([1]);
    await expect(embedder.embed(["a"], "query", NEVER)).rejects.toBe(DOWN);
    await expect(embedder.embed(["a"], "query", NEVER)).rejects.toThrow(CircuitOpenError);
    await expect(embedder.countTokens?.(["a"], NEVER)).rejects.toThrow(CircuitOpenError);
    await expect(embedder.prepare(NEVER)).resolves.toBe(model);
    expect(embed).toHaveBeenCalledOnce();
  });

  it("has an optional method only if the embedder does", async () => {
    const tokens = { words: [], vectors: new Float32Array(), pooled: new Float32Array(2) };
    const { embedder } = createGuarded({ embedTokens: async () => tokens });
    await expect(embedder.embedTokens?.("a", NEVER)).resolves.toBe(tokens);
    expect(embedder.countTokens).toBeUndefined();
    expect(createGuarded().embedder.embedTokens).toBeUndefined();
  });

  it.each([
    ["a caller who gives up", new Error("canceled"), []],
    ["the host's time limit", new TimeLimitError("No answer"), ["circuit_breaker_opened"]],
  ])("weighs an abort by its reason: %s", async (_, reason, expected) => {
    const { embedder, events } = createGuarded();
    const caller = new AbortController();
    const call = embedder.embed(["a"], "query", caller.signal);
    caller.abort(reason);
    await expect(call).rejects.toThrow();
    expect(events()).toEqual(expected);
  });
});

describe("a guarded LLM", () => {
  const request = { messages: [], maxTokens: 5 };

  /** Each answer has some text, and then throws the next of `faults` if there is one. */
  function createGuarded(...faults: Error[]) {
    const options = createGuardOptions(SETTINGS);
    const cancelled = vi.fn();
    async function* complete(): AsyncGenerator<CompletionEvent> {
      try {
        yield { type: "text", text: "Rye" };
        if (faults.length > 0) {
          throw faults.shift();
        }
        yield { type: "end", truncated: false };
      } finally {
        cancelled();
      }
    }
    return { ...options, cancelled, llm: guardLlm({ contextWindow: 100, complete }, options) };
  }

  async function readUntil(llm: Llm, last: CompletionEvent["type"]) {
    const types: string[] = [];
    for await (const { type } of llm.complete(request, NEVER)) {
      types.push(type);
      if (type === last) {
        break;
      }
    }
    return types;
  }

  it("opens on a stream that breaks, and closes on one read to its end event", async () => {
    const { llm, events } = createGuarded(DOWN);
    await expect(readUntil(llm, "end")).rejects.toBe(DOWN);
    await expect(readUntil(llm, "end")).rejects.toThrow(CircuitOpenError);
    vi.advanceTimersByTime(RECOVERY_MS);
    await expect(readUntil(llm, "end")).resolves.toEqual(["text", "end"]);
    expect(events().at(-1)).toBe("circuit_breaker_closed");
  });

  it.each([
    Object.assign(new Error("too long"), { code: "context_length_exceeded" }),
    new RejectedError("withheld"),
  ])("passes on a refusal without counting it: %s", async (refusal) => {
    const { llm, events } = createGuarded(refusal);
    await expect(readUntil(llm, "end")).rejects.toBe(refusal);
    expect(events()).toEqual([]);
  });

  it("cancels a trial that its reader leaves, and allows another", async () => {
    const { llm, events, cancelled } = createGuarded(DOWN);
    await expect(readUntil(llm, "end")).rejects.toBe(DOWN);
    vi.advanceTimersByTime(RECOVERY_MS);
    await readUntil(llm, "text");
    expect(cancelled).toHaveBeenCalledTimes(2);
    expect(events().at(-1)).toBe("circuit_breaker_half_open");
    await expect(readUntil(llm, "end")).resolves.toEqual(["text", "end"]);
  });
});

describe("a guarded ledger", () => {
  const late = new TimeLimitError("No answer");
  const work = async () => {};

  function createGuarded(fault: Error) {
    const options = createGuardOptions(SETTINGS);
    const call = vi.fn().mockRejectedValueOnce(fault).mockResolvedValue("rows");
    const inner: Ledger = {
      id: "ledger-id",
      isShared: true,
      read: call,
      write: call,
      eraseResidue: work,
      close: work,
    };
    return guardLedger(inner, options);
  }

  it("is unavailable at once after a hang, until it has rested", async () => {
    const hang = unavailable("The ledger", new Error("query failed", { cause: late }));
    const ledger = createGuarded(hang);
    await expect(ledger.read(work)).rejects.toBe(hang);
    await expect(ledger.write(work)).rejects.toMatchObject({
      message: "The ledger is unavailable",
      reason: hang.reason,
      cause: expect.any(CircuitOpenError),
    });
    vi.advanceTimersByTime(RECOVERY_MS);
    await expect(ledger.write(work)).resolves.toBe("rows");
    expect(ledger).toMatchObject({ id: "ledger-id", isShared: true });
  });

  it.each([
    ["a refused connection", unavailable("The ledger", DOWN)],
    ["a caller's mistake", invalidField("bank_id", "is empty")],
    ["a time limit of the work's own", late],
  ])("stays in use after %s", async (_, fault) => {
    const ledger = createGuarded(fault);
    await expect(ledger.write(work)).rejects.toBe(fault);
    await expect(ledger.read(work)).resolves.toBe("rows");
  });
});
