import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import type { WebhookSettings } from "../../config/sections/sources.js";
import type { Call } from "../../memory/use-cases.js";
import { parseJsonBody } from "../../server/request/json-text.js";
import type { Intake, Message, Outcome } from "../intake.js";
import { readPayload } from "../payload.js";
import { toSetback } from "../setback.js";
import type { Health, Source } from "../source.js";
import { deliveryKey } from "./signature.js";

export const ACCEPTING: Health = { healthy: true, message: "Accepting deliveries" };

export interface Delivery {
  readonly body: Uint8Array;
  /** The one that signed it, if the source asks for a signature. */
  readonly secret: string | undefined;
}

/** What a sender hears, with the Python gateway's fields. */
export interface Receipt {
  readonly ok: boolean;
  readonly error: string | null;
  readonly stored: boolean;
  readonly memory_id: string | null;
  readonly deduplicated: boolean;
  readonly retain_error: string | null;
}

export const NOTHING_STORED: Receipt = {
  ok: true,
  error: null,
  stored: false,
  memory_id: null,
  deduplicated: false,
  retain_error: null,
};

function toReceipt(outcome: Outcome): Receipt {
  switch (outcome.kind) {
    case "stored":
      return { ...NOTHING_STORED, stored: true, memory_id: outcome.memoryId };
    case "repeated":
      return { ...NOTHING_STORED, deduplicated: true, memory_id: outcome.memoryId };
    case "forgotten":
      return { ...NOTHING_STORED, retain_error: "this delivery was stored, and then forgotten" };
    default:
      // The key is made of the body, so this is a replay that a changed policy screens differently.
      if (outcome.error.reason === ErrorReason.IDEMPOTENCY_KEY_REUSED) {
        return { ...NOTHING_STORED, deduplicated: true };
      }
      throw outcome.error;
  }
}

function readDelivery(source: Source<WebhookSettings>, { body, secret }: Delivery): Message {
  try {
    const key = deliveryKey(source.id, secret, body);
    return readPayload(parseJsonBody(body), key);
  } catch (error) {
    source.counts.refused++;
    throw error;
  }
}

/** Stores one delivery whose signature has been checked. Throws a `ServiceError` to refuse it. */
export async function receive(
  intake: Intake,
  source: Source<WebhookSettings>,
  delivery: Delivery,
  call: Call,
): Promise<Receipt> {
  const [outcome] = await intake(source, [readDelivery(source, delivery)], call);
  if (outcome === undefined) {
    throw new Error("A delivery had no outcome");
  }
  if (outcome.kind === "deferred") {
    const setback = toSetback(outcome.error);
    source.health = setback.toHealth();
    const fields = { request_id: call.requestId, cause: source.health.cause };
    source.log("warn", setback.event, setback.message, fields);
  } else if (outcome.kind !== "refused") {
    source.health = ACCEPTING;
  }
  return toReceipt(outcome);
}
