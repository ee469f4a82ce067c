import type { DescMethod } from "@bufbuild/protobuf";
import type { Transport } from "@connectrpc/connect";
import {
  currentTracer,
  failureOf,
  inSpan,
  type SpanOptions,
  streamIn,
} from "../../telemetry/tracing.js";

type Header = Parameters<Transport["unary"]>[3];

function nameOf(method: DescMethod): string {
  return `${method.parent.typeName}/${method.name}`;
}

function withTrace(header: Header): Headers {
  const headers = new Headers(header);
  for (const [name, value] of Object.entries(currentTracer()?.headers() ?? {})) {
    headers.set(name, value);
  }
  return headers;
}

/** Gives each call to a plugin a span, and tells the plugin of it in `traceparent`. */
export function traceTransport(transport: Transport, label: string): Transport {
  const options: SpanOptions = {
    isClient: true,
    attributes: { "rpc.system": "grpc", "astrocyte.plugin": label },
  };
  return {
    unary(method, signal, timeoutMs, header, input) {
      if (currentTracer() === undefined) {
        return transport.unary(method, signal, timeoutMs, header, input);
      }
      return inSpan(
        nameOf(method),
        () => transport.unary(method, signal, timeoutMs, withTrace(header), input),
        options,
      );
    },
    async stream(method, signal, timeoutMs, header, input) {
      const open = () => transport.stream(method, signal, timeoutMs, withTrace(header), input);
      const span = currentTracer()?.startChild(nameOf(method), options);
      if (span === undefined) {
        return open();
      }
      // Connect does not pass on that a reader has left. The reader aborts the call.
      signal?.addEventListener("abort", () => span.end(), { once: true });
      try {
        const response = await span.run(open);
        return { ...response, message: streamIn(span, response.message) };
      } catch (error) {
        span.end(failureOf(error));
        throw error;
      }
    },
  };
}
