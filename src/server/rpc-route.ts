import { Code } from "@connectrpc/connect";
import {
  createAsyncIterable,
  encodeEnvelope,
  type UniversalServerRequest,
} from "@connectrpc/connect/protocol";
import * as connectProtocol from "@connectrpc/connect/protocol-connect";
import * as grpcProtocol from "@connectrpc/connect/protocol-grpc";
import {
  universalRequestFromNodeRequest,
  universalResponseToNodeResponse,
} from "@connectrpc/connect-node";
import { carryExchange } from "./exchange.js";
import { hostOf, type Route, sendJson } from "./http.js";
import { findWireFormat, type WireFormat, wireFormatsOf } from "./request/wire-format.js";
import type { Outcome, Protocol } from "./request-report.js";
import type { RpcHandler } from "./rpc-handlers.js";
import { readPlainCall, serveUnaryGrpc } from "./unary-grpc.js";

/** Node fires a longer timer at once. A deadline this far off, 24 days, is as good as none. */
const MAX_TIMER_MS = 2 ** 31 - 1;

const EMPTY_JSON_ENVELOPE = encodeEnvelope(0, new TextEncoder().encode("{}"));
const EMPTY_BINARY_ENVELOPE = encodeEnvelope(0, new Uint8Array());

const MALFORMED: Outcome = { code: Code.InvalidArgument };

function protocolOf({ mediaType }: WireFormat): Protocol {
  if (mediaType.startsWith("application/grpc-web")) {
    return "grpc-web";
  }
  return mediaType.startsWith("application/grpc") ? "grpc" : "connect";
}

function emptyMessage(format: WireFormat): UniversalServerRequest["body"] {
  if (format.isEnveloped) {
    return createAsyncIterable([format.isJson ? EMPTY_JSON_ENVELOPE : EMPTY_BINARY_ENVELOPE]);
  }
  return format.isJson ? {} : createAsyncIterable([]);
}

function dropDistantDeadline(header: Headers): void {
  for (const { headerTimeout, parseTimeout } of [grpcProtocol, connectProtocol]) {
    const { timeoutMs = 0 } = parseTimeout(header.get(headerTimeout), MAX_TIMER_MS);
    if (timeoutMs > MAX_TIMER_MS) {
      header.delete(headerTimeout);
    }
  }
}

/**
 * Serves one method. Connect is handed an empty message and writes the reply; the real body is read
 * by the decoding interceptor.
 */
export function createRpcRoute({ handler, unary }: RpcHandler, isProbe: boolean): Route {
  const mediaTypes = wireFormatsOf(handler.method).map(({ mediaType }) => mediaType);
  return {
    methods: ["POST"],
    isProbe,
    takesStream: ["client_streaming", "bidi_streaming"].includes(handler.method.methodKind),
    rpc: { service: handler.service.typeName, method: handler.method.name },
    writesRefusal: ({ method, headers }) =>
      method === "POST" && findWireFormat(handler.method, headers["content-type"]) !== undefined,
    async serve(request, response, arrival) {
      const format = findWireFormat(handler.method, request.headers["content-type"]);
      const { notes } = arrival;
      if (format === undefined) {
        notes.outcome = MALFORMED;
        const message = `Content-Type must be one of ${mediaTypes.join(", ")}`;
        sendJson(response, 415, { code: "invalid_argument", message });
        return;
      }
      notes.protocol = protocolOf(format);
      if (hostOf(request) === undefined) {
        notes.outcome = MALFORMED;
        const message = "the Host header is missing or malformed";
        sendJson(response, 400, { code: "invalid_argument", message });
        return;
      }
      const exchange = { ...arrival, request, format };
      const plain = unary && readPlainCall(exchange, MAX_TIMER_MS);
      if (unary !== undefined && plain !== undefined) {
        await serveUnaryGrpc(unary, plain, exchange, response);
        return;
      }
      const call = universalRequestFromNodeRequest(request, response, null, undefined);
      call.header.set("content-type", format.mediaType);
      call.header.delete("content-length");
      dropDistantDeadline(call.header);
      // This stands if Connect refuses a header, such as a deadline, before any interceptor runs.
      notes.outcome = MALFORMED;
      const contextValues = carryExchange({ ...exchange, closed: call.signal });
      const reply = await handler({ ...call, body: emptyMessage(format), contextValues });
      await universalResponseToNodeResponse(reply, response);
    },
  };
}
