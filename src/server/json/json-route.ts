import type { JsonValue } from "@bufbuild/protobuf";
import type { Authenticator } from "../../access/authentication/authenticator.js";
import type { ServiceError } from "../../errors/service-error.js";
import type { Call } from "../../memory/use-cases.js";
import type { Logger } from "../../telemetry/logger.js";
import { type Drain, shuttingDown } from "../drain.js";
import { classifyFailure, logClientLimit, logFailure } from "../failures.js";
import type { Admit } from "../guards/admission.js";
import {
  type Arrival,
  type HttpRequest,
  type HttpResponse,
  headersOf,
  type Route,
  sendJson,
} from "../http.js";
import { untilAborted } from "../interceptors/until-aborted.js";
import { parseJsonBody } from "../request/json-text.js";
import { readWholeBody } from "../request/read-messages.js";
import { OK } from "../request-report.js";
import { sendJsonError } from "./json-errors.js";

/** What all the plain HTTP routes of a server share. */
export interface JsonEdge {
  readonly admit: Admit;
  readonly drain: Drain;
  readonly logger: Logger;
}

/** One request to a plain HTTP route. */
export interface JsonExchange extends Arrival {
  readonly request: HttpRequest;
  readonly response: HttpResponse;
  readonly headers: Headers;
  /** Aborts when the caller goes away, or a shutdown's grace runs out. */
  readonly signal: AbortSignal;
  /** The body, decompressed and within `LIMITS.requestBytes`. It may be asked for again. */
  readBytes(): Promise<Uint8Array>;
  /** The body as JSON, whatever its Content-Type says. */
  readJson(): Promise<JsonValue>;
}

export interface JsonReply {
  /** 200 by default. */
  readonly status?: number;
  readonly body: object;
}

export interface JsonRouteOptions {
  /** Names the route in the log. */
  readonly name: string;
  readonly methods: readonly string[];
  /** In place of the server's authentication, as for a signed body. The limits still apply. */
  authenticate?(exchange: JsonExchange): ReturnType<Authenticator["authenticate"]>;
  /** Throws a `ServiceError` to refuse. Resolves to undefined if it wrote the response itself. */
  answer(exchange: JsonExchange, call: Call): Promise<JsonReply | undefined>;
  /** What this route's errors hold besides the usual. */
  errorFields?(error: ServiceError): object;
}

function openExchange(
  request: HttpRequest,
  response: HttpResponse,
  arrival: Arrival,
  drain: Drain,
): JsonExchange {
  const controller = new AbortController();
  const expire = (): void => controller.abort(drain.expired.reason);
  drain.expired.addEventListener("abort", expire);
  response.once("close", () => {
    drain.expired.removeEventListener("abort", expire);
    controller.abort();
  });
  let body: Promise<Uint8Array> | undefined;
  const readBytes = (): Promise<Uint8Array> => {
    body ??= readWholeBody(request);
    return body;
  };
  return {
    ...arrival,
    request,
    response,
    headers: headersOf(request),
    signal: controller.signal,
    readBytes,
    readJson: async () => parseJsonBody(await readBytes()),
  };
}

/** A route behind the origin guard, the drain and admission, whose errors are plain JSON. */
export function createJsonRoute(edge: JsonEdge, options: JsonRouteOptions): Route {
  const { admit, drain, logger } = edge;
  const { authenticate } = options;

  async function run(exchange: JsonExchange): Promise<JsonReply | undefined> {
    const { refusal, peer, headers, signal, requestId, traceId } = exchange;
    if (refusal !== undefined || drain.started.aborted) {
      throw refusal ?? shuttingDown();
    }
    const own = authenticate && (() => untilAborted(authenticate(exchange), signal));
    const { caller, leave } = await admit({ ...peer, headers }, signal, own).catch((error) => {
      logClientLimit(logger, exchange, error);
      throw error;
    });
    exchange.notes.principal = caller.principal;
    try {
      signal.throwIfAborted();
      const call = { caller, requestId, traceId, signal };
      return await untilAborted(options.answer(exchange, call), signal);
    } finally {
      leave();
    }
  }

  return {
    methods: options.methods,
    isProbe: false,
    writesRefusal: ({ method = "" }) => options.methods.includes(method),
    async serve(request, response, arrival) {
      const exchange = openExchange(request, response, arrival, drain);
      const release = drain.hold();
      let waitForReply = drain.hold;
      try {
        const reply = await untilAborted(run(exchange), exchange.signal);
        if (reply !== undefined) {
          arrival.notes.outcome ??= (reply.status ?? 200) < 400 ? { code: OK } : undefined;
          sendJson(response, reply.status ?? 200, reply.body);
        }
      } catch (thrown) {
        const error = classifyFailure(thrown, exchange.signal);
        arrival.notes.outcome = error;
        logFailure(logger, error, options.name, arrival);
        // An error gets no grace: its response stays open while the caller has more to send.
        waitForReply = drain.holdBriefly;
        // Many clients read no reply until they have sent everything.
        request.resume();
        if (response.headersSent) {
          response.end();
        } else {
          sendJsonError(response, error, arrival.requestId, options.errorFields?.(error));
        }
      } finally {
        if (!exchange.signal.aborted) {
          exchange.signal.addEventListener("abort", waitForReply());
        }
        release();
      }
    },
  };
}
