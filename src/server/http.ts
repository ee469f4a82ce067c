import type { IncomingMessage, ServerResponse } from "node:http";
import type { Http2ServerRequest, Http2ServerResponse } from "node:http2";

/** A request over either version of HTTP. */
export type HttpRequest = IncomingMessage | Http2ServerRequest;

/** A response over either version of HTTP. */
export type HttpResponse = ServerResponse | Http2ServerResponse;

/** Answers one request. It must not throw. */
export type HttpHandler = (request: HttpRequest, response: HttpResponse) => void;

/** What is served at one path. */
export interface Route {
  readonly methods: readonly string[];
  serve(request: HttpRequest, response: HttpResponse, requestId: string): Promise<void>;
}

/** Ends a response with a small JSON body. */
export function sendJson(response: HttpResponse, status: number, body: object): void {
  const text = `${JSON.stringify(body)}\n`;
  response.statusCode = status;
  response.setHeader("content-type", "application/json");
  response.setHeader("content-length", Buffer.byteLength(text));
  response.end(text);
}
