import type { IncomingHttpHeaders } from "node:http";
import { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import { ServiceError } from "../errors/service-error.js";

/** Names, ids and counts. Never memory text, a query, a secret or an error's message. */
export type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

export interface Span {
  readonly traceId: string;
  /** Spans that start within `work`, however long after it returns, are this one's children. */
  run<Result>(work: () => Result): Result;
  set(attributes: Attributes): void;
  /** `failure` names the kind of error, if there was one. Only the first call counts. */
  end(failure?: string): void;
}

export interface SpanOptions {
  readonly attributes?: Attributes;
  /** Whether it is a call to another process. */
  readonly isClient?: boolean;
}

/** What records spans. Only requests start traces, so background work records nothing. */
export interface Tracer {
  startRequest(name: string, requestId: string, headers: IncomingHttpHeaders): Span;
  /** Undefined unless it is part of a request that is still running, and is sampled. */
  startChild(name: string, options: SpanOptions): Span | undefined;
  /** The headers that carry the running request's trace to another process. */
  headers(): Record<string, string>;
  /** The running request's ids, as fields of a log line. */
  logFields(): Record<string, string>;
}

/** One for the process, as OpenTelemetry's own state is. */
let tracer: Tracer | undefined;

export function setTracer(next: Tracer | undefined): void {
  tracer = next;
}

/** Undefined while tracing is off. */
export function currentTracer(): Tracer | undefined {
  return tracer;
}

/** The kind of an error. Its message is left out, since that may quote what was sent. */
export function failureOf(error: unknown): string {
  if (error instanceof ServiceError) {
    return ErrorReason[error.reason];
  }
  return error instanceof Error ? error.name : "Error";
}

async function endAfter<Result>(span: Span, work: () => Promise<Result>): Promise<Result> {
  try {
    const result = await span.run(work);
    span.end();
    return result;
  } catch (error) {
    span.end(failureOf(error));
    throw error;
  }
}

/** Runs `work` as a step of the running request's trace, if there is one. */
export function inSpan<Result>(
  name: string,
  work: () => Promise<Result>,
  options: SpanOptions = {},
): Promise<Result> {
  const span = tracer?.startChild(name, options);
  return span === undefined ? work() : endAfter(span, work);
}

/** As `inSpan`, for a stage of the pipeline that works on one bank, or on none if that is empty. */
export function inStage<Result>(
  name: string,
  bankId: string,
  work: () => Promise<Result>,
): Promise<Result> {
  return inSpan(name, work, { attributes: { "astrocyte.bank_id": bankId || undefined } });
}

/** Passes a stream on, reading it within a span that ends when the reading does. */
export async function* streamIn<Value>(
  span: Span,
  values: AsyncIterable<Value>,
): AsyncGenerator<Value> {
  const iterator = values[Symbol.asyncIterator]();
  let failure: string | undefined;
  try {
    for (;;) {
      const step = await span.run(() => iterator.next());
      if (step.done) {
        return;
      }
      yield step.value;
    }
  } catch (error) {
    failure = failureOf(error);
    throw error;
  } finally {
    span.end(failure);
    await iterator.return?.();
  }
}
