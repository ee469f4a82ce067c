import {
  type Context,
  context,
  createContextKey,
  type Span as OtelSpan,
  propagation,
  ROOT_CONTEXT,
  SpanKind,
  SpanStatusCode,
  trace,
} from "@opentelemetry/api";
import type { Span, Tracer } from "../tracing.js";

const REQUEST = createContextKey("astrocyte request");

/**
 * A timer or a job that a request starts inherits its context for good. This is how they are told
 * from the request's own work.
 */
class TracedRequest {
  isRunning = true;

  constructor(readonly logFields: Record<string, string>) {}
}

function runningRequest(): TracedRequest | undefined {
  const request = context.active().getValue(REQUEST);
  return request instanceof TracedRequest && request.isRunning ? request : undefined;
}

function toSpan(span: OtelSpan, parent: Context, onEnd?: () => void): Span {
  const within = trace.setSpan(parent, span);
  return {
    traceId: span.spanContext().traceId,
    run: (work) => context.with(within, work),
    set: (attributes) => void span.setAttributes(attributes),
    end(failure) {
      onEnd?.();
      if (!span.isRecording()) {
        return;
      }
      if (failure !== undefined) {
        span.setAttribute("error.type", failure).setStatus({ code: SpanStatusCode.ERROR });
      }
      span.end();
    },
  };
}

/** Records spans with the OpenTelemetry SDK that has been started. */
export function createTracer(): Tracer {
  const tracer = trace.getTracer("astrocyte");
  return {
    startRequest(name, requestId, headers) {
      const caller = propagation.extract(ROOT_CONTEXT, headers);
      const attributes = { "astrocyte.request_id": requestId };
      const span = tracer.startSpan(name, { kind: SpanKind.SERVER, attributes }, caller);
      const { traceId } = span.spanContext();
      const request = new TracedRequest({ request_id: requestId, trace_id: traceId });
      return toSpan(span, caller.setValue(REQUEST, request), () => {
        request.isRunning = false;
      });
    },
    startChild(name, { attributes, isClient }) {
      const parent = context.active();
      if (runningRequest() === undefined || !trace.getSpan(parent)?.isRecording()) {
        return undefined;
      }
      const kind = isClient ? SpanKind.CLIENT : SpanKind.INTERNAL;
      return toSpan(tracer.startSpan(name, { kind, attributes }, parent), parent);
    },
    headers() {
      const headers: Record<string, string> = {};
      if (runningRequest() !== undefined) {
        propagation.inject(context.active(), headers);
      }
      return headers;
    },
    logFields: () => ({ ...runningRequest()?.logFields }),
  };
}
