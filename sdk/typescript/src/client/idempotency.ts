import { randomUUID } from "node:crypto";
import { isMessage, type Message } from "@bufbuild/protobuf";
import {
  BatchRetainRequestSchema,
  RetainRequestSchema,
} from "../gen/astrocyte/v1/memory_service_pb.js";

function itemsOf(request: Message): { idempotencyKey: string }[] {
  if (isMessage(request, BatchRetainRequestSchema)) {
    return request.items;
  }
  return isMessage(request, RetainRequestSchema) ? [request] : [];
}

/** Gives a key to each item that has none, in place, so that every attempt sends the same ones. */
export function addIdempotencyKeys(request: Message): void {
  for (const item of itemsOf(request)) {
    item.idempotencyKey ||= randomUUID();
  }
}
