import { durationMs } from "@bufbuild/protobuf/wkt";
import { OutboundTransportService } from "../../../gen/astrocyte/plugin/v1/outbound_transport_pb.js";
import type { TransportProvider } from "../../spi/outbound.js";
import type { Plugin } from "./plugin.js";

/** Asks a plugin how requests should leave. */
export function createPluginTransport(plugin: Plugin): TransportProvider {
  const client = plugin.client(OutboundTransportService);
  return {
    async getTransport(signal) {
      await plugin.describe(signal, "outboundTransport");
      const reply = await client.getTransport({}, { signal });
      const { proxyUrl, noProxy, proxyHeaders, caPem, headers, headerHosts } = reply;
      return {
        settings: { proxyUrl, noProxy, proxyHeaders, caPem, headers, headerHosts },
        refreshAfterMs: reply.refreshAfter && durationMs(reply.refreshAfter),
      };
    },
  };
}
