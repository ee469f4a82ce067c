import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import type { WebhookSettings } from "../../config/sections/sources.js";
import { ServiceError } from "../../errors/service-error.js";
import type { Route } from "../../server/http.js";
import { createJsonRoute, type JsonEdge, type JsonExchange } from "../../server/json/json-route.js";
import { ANONYMOUS } from "../../spi/caller.js";
import type { Intake } from "../intake.js";
import type { Source } from "../source.js";
import { NOTHING_STORED, receive } from "./receive.js";
import { verifySignature } from "./signature.js";

export const WEBHOOK_PATH = "/v1/ingest/webhook/{source_id}";

export interface WebhookOptions {
  readonly webhooks: ReadonlyMap<string, Source<WebhookSettings>>;
  readonly intake: Intake;
  readonly now: () => number;
}

/** Takes deliveries for every webhook source. A signature stands in for the server's credentials. */
export function createWebhookRoute(
  edge: JsonEdge,
  { webhooks, intake, now }: WebhookOptions,
): Route {
  const signedWith = new WeakMap<JsonExchange, string>();

  function findSource({ parameters }: JsonExchange): Source<WebhookSettings> {
    const source = webhooks.get(parameters.source_id ?? "");
    if (source === undefined) {
      throw new ServiceError(ErrorReason.NOT_FOUND, "no webhook source has this id");
    }
    return source;
  }

  return createJsonRoute(edge, {
    name: "IngestWebhook",
    methods: ["POST"],
    async authenticate(exchange) {
      const { settings, principal } = findSource(exchange);
      if (settings.signing === undefined) {
        // So that the rate limit counts by address, and one sender cannot use up another's share.
        return ANONYMOUS;
      }
      const { headers, readBytes } = exchange;
      signedWith.set(exchange, await verifySignature(settings.signing, headers, readBytes, now()));
      return { principal };
    },
    async answer(exchange, call) {
      const delivery = { body: await exchange.readBytes(), secret: signedWith.get(exchange) };
      return { body: await receive(intake, findSource(exchange), delivery, call) };
    },
    errorFields: ({ message }) => ({ ...NOTHING_STORED, ok: false, error: message.toWellFormed() }),
  });
}
