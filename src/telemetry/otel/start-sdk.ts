import { context, diag, propagation, trace } from "@opentelemetry/api";
import { OTLPTraceExporter } from "@opentelemetry/exporter-trace-otlp-grpc";
import { core, NodeSDK, resources } from "@opentelemetry/sdk-node";
import type { SpanExporter } from "@opentelemetry/sdk-trace";
import { describeError } from "../../errors/describe-error.js";
import { withTimeLimit } from "../../errors/time-limit.js";
import type { Outbound } from "../../spi/outbound.js";
import type { Logger } from "../logger.js";
import { setTracer } from "../tracing.js";
import type { Collector } from "./collector.js";
import { createHttpExporter } from "./http-exporter.js";
import { createTracer } from "./tracer.js";

/** Plenty for a collector that is up, and well within the time that a shutdown has to close. */
const FLUSH_LIMIT_MS = 2000;

export interface Tracing {
  /** Sends the spans that are left, if the collector takes them soon. Never rejects. */
  close(): Promise<void>;
}

/** Logs when the collector is lost and when it is back, in place of an error for every batch. */
function logOutages(exporter: SpanExporter, logger: Logger): SpanExporter {
  let isUp = true;
  return {
    export(spans, onResult) {
      exporter.export(spans, ({ code, error }) => {
        const wasUp = isUp;
        isUp = code === core.ExportResultCode.SUCCESS;
        if (wasUp && !isUp) {
          logger.warn({ cause: describeError(error) }, "Spans cannot be exported, and are dropped");
        } else if (isUp && !wasUp) {
          logger.info("Spans are being exported again");
        }
        onResult({ code: core.ExportResultCode.SUCCESS });
      });
    },
    shutdown: () => exporter.shutdown(),
  };
}

/** Only the message is kept: what follows it can be the exporter's headers. */
function logDiagnostics(logger: Logger): void {
  const log = logger.child({ logger: "opentelemetry" });
  const debug = (message: string): void => log.debug(String(message));
  const warn = (message: string): void => log.warn(String(message));
  diag.setLogger(
    { error: warn, warn, info: debug, debug, verbose: debug },
    {
      logLevel: core.diagLogLevelFromString(process.env.OTEL_LOG_LEVEL || "warn"),
      suppressOverrideMessage: true,
    },
  );
}

/** Starts to record and export this process's traces. Importing this file loads OpenTelemetry. */
export function startSdk(
  { protocol, tls }: Collector,
  outbound: Outbound,
  logger: Logger,
): Tracing {
  const { OTEL_PROPAGATORS: propagators, OTEL_NODE_RESOURCE_DETECTORS: detectors } = process.env;
  logDiagnostics(logger);
  const exporter =
    protocol === "grpc"
      ? new OTLPTraceExporter()
      : createHttpExporter(outbound.createClient(tls), protocol === "http/json");
  const named = resources.resourceFromAttributes({ "service.name": "astrocyte" });
  const sdk = new NodeSDK({
    traceExporter: logOutages(exporter, logger),
    resource: resources.defaultResource().merge(named),
    // The default would add the command line and the user's name.
    resourceDetectors: detectors ? undefined : [resources.envDetector, resources.hostDetector],
    // The default would pass a caller's baggage on to model vendors.
    textMapPropagator: propagators ? undefined : new core.W3CTraceContextPropagator(),
    // Left out, these would be exported too.
    metricReaders: [],
    logRecordProcessors: [],
  });
  // With OTEL_LOG_LEVEL set, the SDK has just pointed them at the console.
  logDiagnostics(logger);
  sdk.start();
  setTracer(createTracer());
  logger.info({ protocol }, "Traces are exported over OTLP");
  return {
    async close() {
      setTracer(undefined);
      const { signal } = new AbortController();
      await withTimeLimit(FLUSH_LIMIT_MS, signal, () => sdk.shutdown()).catch((error) => {
        logger.warn({ cause: describeError(error) }, "The last spans could not be exported");
      });
      for (const part of [trace, context, propagation, diag]) {
        part.disable();
      }
    },
  };
}
