import { createHmac } from "node:crypto";
import { z } from "zod";
import type { TestService } from "../support/service.js";

export const SECRET = "a-secret-of-the-sender";

export function sign(text: string | Buffer, secret = SECRET) {
  return createHmac("sha256", secret).update(text).digest("hex");
}

/** Posts a payload to a webhook source, signed unless other headers are given. */
export async function deliver(url: string, id: string, payload: object | string, given?: object) {
  const body = typeof payload === "string" ? payload : JSON.stringify(payload);
  const headers = { ...(given ?? { "x-astrocyte-signature": sign(body) }) };
  const response = await fetch(`${url}/v1/ingest/webhook/${id}`, { method: "POST", headers, body });
  return { status: response.status, ...z.looseObject({}).parse(await response.json()) };
}

export async function healthOf(url: string, id: string) {
  const schema = z.object({ sources: z.array(z.looseObject({ id: z.string() })) });
  const { sources } = schema.parse(await (await fetch(`${url}/health/ingest`)).json());
  return sources.find((source) => source.id === id);
}

export async function textsIn(client: TestService["client"], bankId: string) {
  const { memories } = await client.listMemories({ bankId, pageSize: 1000 });
  return memories.map(({ text }) => text).sort();
}

export function eventsOf({ logs }: TestService, id: string, event: string) {
  const records = logs.map((line) => JSON.parse(line));
  return records.filter((record) => record.source_id === id && record.event === event);
}

export const NO_DEDUP = { signal_quality: { dedup: { enabled: false } } };
