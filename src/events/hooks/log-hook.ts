import type { LogHook } from "../../config/sections/hooks.js";
import type { ExportSink } from "../../spi/export-sink.js";
import type { Logger } from "../../telemetry/logger.js";
import { printableLine } from "../../text/printable.js";
import { toWords } from "../../text/template.js";
import { renderEvent, toEnvelope } from "./envelope.js";

/** Writes each event to the server's log. */
export function createLogSink(
  { level, message = "{{type}}" }: LogHook,
  logger: Logger,
): ExportSink {
  return {
    async emit(events) {
      for (const event of events) {
        const text = renderEvent(message, event, (value) => printableLine(toWords(value)));
        logger[level]({ logger: "astrocyte.hooks", ...toEnvelope(event) }, text);
      }
    },
    close: async () => undefined,
  };
}
