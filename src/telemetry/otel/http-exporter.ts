import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { convertLegacyHttpOptions } from "@opentelemetry/otlp-exporter-base/node-http";
import { JsonTraceSerializer, ProtobufTraceSerializer } from "@opentelemetry/otlp-transformer";
import { core } from "@opentelemetry/sdk-node";
import type { ReadableSpan, SpanExporter } from "@opentelemetry/sdk-trace";
import { ExponentialBackoff, handleWhen, retry } from "cockatiel";
import type { HttpClient } from "../../spi/outbound.js";

/** The statuses that OTLP says may pass. */
const PASSING_STATUSES = [429, 502, 503, 504];

/** Enough to outlast a dropped connection or a busy moment. Spans are not worth more. */
const MAX_RETRIES = 2;

const compress = promisify(gzip);

class CollectorRefusal extends Error {
  constructor(readonly status: number) {
    super(`The collector answered with HTTP ${status}`);
  }
}

const retries = retry(
  handleWhen(
    (error) => !(error instanceof CollectorRefusal) || PASSING_STATUSES.includes(error.status),
  ),
  { maxAttempts: MAX_RETRIES, backoff: new ExponentialBackoff() },
);

/** OTLP over HTTP through a client of ours, which it then owns. The SDK's exporter can take none. */
export function createHttpExporter(client: HttpClient, isJson: boolean): SpanExporter {
  const serializer = isJson ? JsonTraceSerializer : ProtobufTraceSerializer;
  const settings = convertLegacyHttpOptions({}, "TRACES", "v1/traces", {
    "Content-Type": isJson ? "application/json" : "application/x-protobuf",
  });
  const isCompressed = settings.compression === "gzip";

  async function send(spans: ReadableSpan[]): Promise<void> {
    const message = serializer.serializeRequest(spans) ?? new Uint8Array();
    const body = isCompressed ? await compress(message) : message;
    const encoding: Record<string, string> = isCompressed ? { "Content-Encoding": "gzip" } : {};
    const headers = { ...(await settings.headers()), ...encoding };
    const signal = AbortSignal.timeout(settings.timeoutMillis);
    await retries.execute(async () => {
      // A redirect would take the headers, which may hold a key, to another host.
      const init = { method: "POST", headers, body, signal, redirect: "manual" } as const;
      const response = await client.fetch(settings.url, init);
      await response.body?.cancel();
      if (!response.ok) {
        throw new CollectorRefusal(response.status);
      }
    }, signal);
  }

  return {
    export(spans, onResult) {
      send(spans).then(
        () => onResult({ code: core.ExportResultCode.SUCCESS }),
        (error) => onResult({ code: core.ExportResultCode.FAILED, error }),
      );
    },
    shutdown: () => client.close(),
  };
}
