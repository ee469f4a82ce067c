import { ExportSinkService } from "../../../gen/astrocyte/plugin/v1/export_sink_pb.js";
import { EventSchema } from "../../../gen/astrocyte/v1/events_pb.js";
import type { ExportSink } from "../../spi/export-sink.js";
import { messageSize, splitIntoBatches } from "./batches.js";
import type { Plugin } from "./plugin.js";

export function createPluginExportSink(plugin: Plugin): ExportSink {
  const client = plugin.client(ExportSinkService);
  return {
    async emit(allEvents, signal) {
      const { limits, exportSink } = await plugin.describe(signal, "exportSink");
      const types = exportSink?.eventTypes ?? [];
      const wanted = allEvents.filter(({ type }) => types.length === 0 || types.includes(type));
      const batches = splitIntoBatches(wanted, {
        limits,
        sizeOf: (event) => messageSize(EventSchema, event),
      });
      // One at a time, which keeps each bank's events in order.
      for (const events of batches) {
        await client.emitEvents({ events }, { signal });
      }
    },
    async close() {},
  };
}
