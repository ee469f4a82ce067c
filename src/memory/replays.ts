import type { RetainResponse, RetainResult } from "../../gen/astrocyte/v1/memory_service_pb.js";

type Reply = RetainResponse | RetainResult;

/** A retry gets the first reply again, so nothing in the message itself can tell the two apart. */
const replays = new WeakSet<Reply>();

/** Notes whether a reply answers a retry under an idempotency key, and returns it. */
export function noteReplay<Message extends Reply>(reply: Message, isRetry = false): Message {
  if (isRetry) {
    replays.add(reply);
  }
  return reply;
}

export function isReplay(reply: Reply): boolean {
  return replays.has(reply);
}
