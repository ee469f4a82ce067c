import type { IncomingMessage, ServerResponse } from "node:http";
import type { Http2ServerRequest, Http2ServerResponse } from "node:http2";
import type { Evidence } from "../access/authentication/evidence.js";
import type { ServiceError } from "../errors/service-error.js";
import type { FinishedRequest, RequestNotes } from "./request-report.js";

/** A request over either version of HTTP. */
export type HttpRequest = IncomingMessage | Http2ServerRequest;

/** A response over either version of HTTP. */
export type HttpResponse = ServerResponse | Http2ServerResponse;

/** The other end of a request's connection. */
export type Peer = Omit<Evidence, "headers">;

/** Answers one request. It must not throw. */
export type HttpHandler = (request: HttpRequest, response: HttpResponse, peer: Peer) => void;

/** What is known of a request before it reaches its route. */
export interface Arrival {
  readonly requestId: string;
  /** Of the request's span, or with tracing off that of the caller's `traceparent`. */
  readonly traceId: string | undefined;
  readonly notes: RequestNotes;
  readonly peer: Peer;
  /** The decoded segments of the path, for each `{name}` in the route's own. */
  readonly parameters: Readonly<Record<string, string>>;
  /** Why it must not be served. Only a route that `writesRefusal` is handed such a request. */
  readonly refusal: ServiceError | undefined;
}

/** What is served at one path. */
export interface Route {
  readonly methods: readonly string[];
  /** A probe answers whoever asks, under any Host or Origin. */
  readonly isProbe: boolean;
  /** Whether a caller may go on sending for as long as it likes. */
  readonly takesStream?: boolean;
  readonly rpc?: FinishedRequest["rpc"];
  /** Whether the route would put a refusal of this request in the caller's own protocol. */
  writesRefusal?(request: HttpRequest): boolean;
  serve(request: HttpRequest, response: HttpResponse, arrival: Arrival): Promise<void>;
}

/** The host that a request is addressed to. Undefined if that is missing or malformed. */
export function hostOf(request: HttpRequest): URL | undefined {
  const host = "authority" in request ? request.authority : request.headers.host;
  return host !== undefined && URL.canParse(`http://${host}`)
    ? new URL(`http://${host}`)
    : undefined;
}

/** A request's headers, as authentication reads them. */
export function headersOf(request: HttpRequest): Headers {
  const headers = new Headers();
  for (const [name, value] of Object.entries(request.headers)) {
    // HTTP/2's pseudo-headers are not valid names.
    if (value !== undefined && !name.startsWith(":")) {
      headers.set(name, String(value));
    }
  }
  return headers;
}

/** Ends a response with a small JSON body. */
export function sendJson(response: HttpResponse, status: number, body: object): void {
  const text = `${JSON.stringify(body)}\n`;
  response.statusCode = status;
  response.setHeader("content-type", "application/json");
  response.setHeader("content-length", Buffer.byteLength(text));
  response.end(text);
}
