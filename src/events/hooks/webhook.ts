import { createHmac } from "node:crypto";
import type { Event } from "../../../gen/astrocyte/v1/events_pb.js";
import { contentTypeOf, type Webhook } from "../../config/sections/hooks.js";
import type { ExportSink } from "../../spi/export-sink.js";
import type { HttpClient } from "../../spi/outbound.js";
import { escapeFor, escapeJson } from "../../text/template.js";
import { renderEvent, toEnvelope } from "./envelope.js";

/** Sends each event in a request of its own. Its errors hold neither the URL's path nor the reply. */
export function createWebhookSink(hook: Webhook, http: HttpClient): ExportSink {
  const contentType = contentTypeOf(hook);
  const write = escapeFor(contentType) ?? escapeJson;

  function headersFor(event: Event, body: string): Headers {
    const headers = new Headers(hook.headers);
    // The time of the attempt, so that a receiver can refuse a replay and still take a late retry.
    const timestamp = String(Math.floor(Date.now() / 1000));
    headers.set("content-type", contentType);
    headers.set("x-astrocyte-event-id", event.eventId);
    headers.set("x-astrocyte-timestamp", timestamp);
    if (hook.secret !== undefined) {
      const signature = createHmac("sha256", hook.secret).update(`${timestamp}.${body}`);
      headers.set("x-astrocyte-signature", `sha256=${signature.digest("hex")}`);
    }
    return headers;
  }

  async function send(event: Event, signal: AbortSignal): Promise<void> {
    const { url, method, body_template: template } = hook;
    const body =
      template === undefined
        ? JSON.stringify(toEnvelope(event))
        : renderEvent(template, event, write);
    const headers = headersFor(event, body);
    const response = await http.fetch(url, { method, headers, body, redirect: "manual", signal });
    await response.body?.cancel();
    if (!response.ok) {
      const note = response.headers.has("location") ? ", and redirects are not followed" : "";
      throw new Error(`the endpoint answered ${response.status}${note}`);
    }
  }

  return {
    async emit(events, signal) {
      for (const event of events) {
        await send(event, signal);
      }
    },
    close: async () => undefined,
  };
}
