import { unavailable } from "../errors/service-error.js";
import type { Ledger } from "../ledger/ledger.js";
import type { Embedder } from "../spi/embedder.js";
import type { CompletionEvent, Llm } from "../spi/llm.js";
import type { Reranker } from "../spi/reranker.js";
import { isLedgerHang, isProviderFailure } from "./blame.js";
import { CircuitOpenError, createCircuitBreaker, type GuardOptions } from "./circuit-breaker.js";

type BreakerCall = <Result>(signal: AbortSignal, work: () => Promise<Result>) => Promise<Result>;

function createBreakerCall(options: GuardOptions): BreakerCall {
  const breaker = createCircuitBreaker(options);
  return async (signal, work) => {
    signal.throwIfAborted();
    return breaker.run(work, (error) => isProviderFailure(error, signal));
  };
}

/** Adds a circuit breaker, which `prepare` bypasses. An embedder times and retries its own calls. */
export function guardEmbedder(embedder: Embedder, options: GuardOptions): Embedder {
  const call = createBreakerCall(options);
  return {
    prepare: (signal) => embedder.prepare(signal),
    embed: (texts, purpose, signal) => call(signal, () => embedder.embed(texts, purpose, signal)),
    // A plugin shows which optional calls it has only once it has been reached.
    get countTokens(): Embedder["countTokens"] {
      const countTokens = embedder.countTokens?.bind(embedder);
      return countTokens && ((texts, signal) => call(signal, () => countTokens(texts, signal)));
    },
    get embedTokens(): Embedder["embedTokens"] {
      const embedTokens = embedder.embedTokens?.bind(embedder);
      return embedTokens && ((query, signal) => call(signal, () => embedTokens(query, signal)));
    },
    close: () => embedder.close(),
  };
}

/** Adds a circuit breaker. A reranker times and retries its own calls. */
export function guardReranker(reranker: Reranker, options: GuardOptions): Reranker {
  const call = createBreakerCall(options);
  return {
    rerank: (query, texts, signal) => call(signal, () => reranker.rerank(query, texts, signal)),
    warmUp: () => reranker.warmUp?.(),
    close: () => reranker.close(),
  };
}

/** Adds a circuit breaker around each whole answer. An LLM times and retries its own calls. */
export function guardLlm(llm: Llm, options: GuardOptions): Llm {
  const breaker = createCircuitBreaker(options);
  return {
    get contextWindow() {
      return llm.contextWindow;
    },
    async *complete(request, signal): AsyncGenerator<CompletionEvent> {
      signal.throwIfAborted();
      const permit = breaker.admit();
      try {
        for await (const event of llm.complete(request, signal)) {
          // Readers stop at this event, so the end of the loop is never reached.
          if (event.type === "end") {
            permit.succeed();
          }
          yield event;
        }
      } catch (error) {
        if (isProviderFailure(error, signal)) {
          permit.fail(error);
        }
        throw error;
      } finally {
        permit.release();
      }
    },
  };
}

/**
 * Adds a circuit breaker that only a hang opens. A refused connection fails fast as it is, and an
 * open breaker would prolong that outage. The ledger times and retries its own calls.
 */
export function guardLedger(ledger: Ledger, options: GuardOptions): Ledger {
  const breaker = createCircuitBreaker(options);

  async function call<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      return await breaker.run(work, isLedgerHang);
    } catch (error) {
      throw error instanceof CircuitOpenError ? unavailable("The ledger", error) : error;
    }
  }

  return {
    id: ledger.id,
    isShared: ledger.isShared,
    watch: ledger.watch,
    read: (work) => call(() => ledger.read(work)),
    write: (work) => call(() => ledger.write(work)),
    // This may succeed without reaching the database, which would close the breaker on no evidence.
    eraseResidue: () => ledger.eraseResidue(),
    copy: ledger.copy,
    close: () => ledger.close(),
  };
}
