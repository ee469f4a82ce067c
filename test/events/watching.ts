import type { MessageInitShape } from "@bufbuild/protobuf";
import { onTestFinished } from "vitest";
import type { Event, WatchEventsRequestSchema } from "../../gen/astrocyte/v1/events_pb.js";
import type { connectTo } from "../support/service.js";

type Client = ReturnType<typeof connectTo>;
type Request = MessageInitShape<typeof WatchEventsRequestSchema>;

/** Opens a stream for the rest of the test, and resolves once the server has said where it begins. */
export async function watch(client: Client, request: Request) {
  const leaving = new AbortController();
  onTestFinished(() => leaving.abort());
  const responses = client.watchEvents(request, { signal: leaving.signal })[Symbol.asyncIterator]();
  const start: bigint = (await responses.next()).value.sequence;
  const received: Event[] = [];
  return {
    start,
    leave: () => leaving.abort(),
    async take(count: number) {
      while (received.length < count) {
        received.push(...(await responses.next()).value.events);
      }
      return received.splice(0, count);
    },
  };
}

/** Where a stream begins. */
export async function firstResponse(client: Client, request: Request) {
  const { start, leave } = await watch(client, request);
  leave();
  return start;
}

/** All the events that a bank has kept. */
export async function eventsOf(client: Client, bankId: string) {
  const last = await firstResponse(client, { bankId });
  const { start, take, leave } = await watch(client, { bankId, fromOldest: true });
  return take(Number(last - start)).finally(leave);
}
