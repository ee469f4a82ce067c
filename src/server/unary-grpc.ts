import { toBinary } from "@bufbuild/protobuf";
import {
  Code,
  ConnectError,
  type HandlerContext,
  type Interceptor,
  type MethodImplSpec,
} from "@connectrpc/connect";
import {
  type Compression,
  compressedFlag,
  compressionNegotiate,
  encodeEnvelope,
  invokeUnaryImplementation,
} from "@connectrpc/connect/protocol";
import * as grpc from "@connectrpc/connect/protocol-grpc";
import { carryExchange, type Exchange } from "./exchange.js";
import { type HttpResponse, headersOf } from "./http.js";
import { COMPRESS_MIN_BYTES, COMPRESSIONS } from "./request/compression.js";

/*
 * Most calls are unary gRPC in binary. Connect takes those through its pipeline for streams, which
 * costs a fifteenth of a recall. Here they meet the same interceptors, and get the same reply.
 */

/** One reason for all calls. Node would otherwise make an error for each, with its stack. */
const ENDED = new ConnectError("the call has ended", Code.Canceled);

const SUCCESS = { [grpc.headerGrpcStatus]: grpc.grpcStatusOk };

export interface UnaryMethod {
  readonly spec: Extract<MethodImplSpec, { kind: "unary" }>;
  readonly interceptors: Interceptor[];
  readonly shutdownSignal: AbortSignal;
}

export interface PlainCall {
  readonly header: Headers;
  readonly timeoutMs: number | undefined;
  /** For the reply, if that is large. */
  readonly compression: Compression | null;
}

/** Undefined unless the call is binary gRPC over HTTP/2 with headers that need no refusal. */
export function readPlainCall(
  { request, format }: Pick<Exchange, "request" | "format">,
  maxTimeoutMs: number,
): PlainCall | undefined {
  if (request.httpVersionMajor !== 2 || !/^application\/grpc(\+proto)?$/.test(format.mediaType)) {
    return undefined;
  }
  const header = headersOf(request);
  const { timeoutMs, error } = grpc.parseTimeout(header.get(grpc.headerTimeout), maxTimeoutMs);
  const encodings = compressionNegotiate(
    [...COMPRESSIONS],
    header.get(grpc.headerEncoding),
    header.get(grpc.headerAcceptEncoding),
    grpc.headerAcceptEncoding,
  );
  const isPlain = !error && !encodings.error && timeoutMs !== 0;
  return isPlain ? { header, timeoutMs, compression: encodings.response } : undefined;
}

/** `closed` aborts when the stream closes. `call` also does at the deadline, and at a shutdown. */
function watchCall(
  request: Exchange["request"],
  timeoutMs: number | undefined,
  shutdownSignal: AbortSignal,
): { call: AbortController; closed: AbortSignal } {
  const call = new AbortController();
  const closed = new AbortController();
  const onShutdown = (): void => call.abort(shutdownSignal.reason);
  const onDeadline = (): void =>
    call.abort(new ConnectError("the deadline passed", Code.DeadlineExceeded));
  const timer = timeoutMs === undefined ? undefined : setTimeout(onDeadline, timeoutMs);
  shutdownSignal.addEventListener("abort", onShutdown);
  if (shutdownSignal.aborted) {
    onShutdown();
  }
  request.once("close", () => {
    clearTimeout(timer);
    shutdownSignal.removeEventListener("abort", onShutdown);
    call.abort(ENDED);
    closed.abort(ENDED);
  });
  return { call, closed: closed.signal };
}

async function toEnvelope(bytes: Uint8Array, compression: Compression | null): Promise<Uint8Array> {
  return compression === null || bytes.length < COMPRESS_MIN_BYTES
    ? encodeEnvelope(0, bytes)
    : encodeEnvelope(compressedFlag, await compression.compress(bytes));
}

export async function serveUnaryGrpc(
  { spec, interceptors, shutdownSignal }: UnaryMethod,
  { header, timeoutMs, compression }: PlainCall,
  exchange: Omit<Exchange, "closed">,
  response: HttpResponse,
): Promise<void> {
  const { request } = exchange;
  const { call, closed } = watchCall(request, timeoutMs, shutdownSignal);
  const startedAt = performance.now();
  const context: HandlerContext = {
    method: spec.method,
    service: spec.method.parent,
    signal: call.signal,
    timeoutMs: () => timeoutMs && timeoutMs - (performance.now() - startedAt),
    requestMethod: "POST",
    requestHeader: header,
    responseHeader: new Headers(),
    responseTrailer: new Headers(),
    protocolName: "grpc",
    values: carryExchange({ ...exchange, closed }),
    url: request.url ?? "",
  };
  response.setHeader(grpc.headerContentType, grpc.contentTypeProto);
  if (compression !== null) {
    response.setHeader(grpc.headerEncoding, compression.name);
  }
  try {
    const empty = { $typeName: spec.method.input.typeName };
    const reply = await invokeUnaryImplementation(spec, context, empty, interceptors);
    const body = await toEnvelope(toBinary(spec.method.output, reply), compression);
    response.addTrailers(SUCCESS);
    response.end(body);
  } catch (error) {
    // Work that the call began must stop now, even if its caller keeps the stream open.
    call.abort(ENDED);
    const status =
      error instanceof ConnectError ? error : new ConnectError("internal error", Code.Internal);
    response.addTrailers(Object.fromEntries(grpc.setTrailerStatus(new Headers(), status)));
    response.writeHead(200);
    response.end();
  }
}
