import { Code, createClient } from "@connectrpc/connect";
import { Health, HealthCheckResponse_ServingStatus } from "../../../gen/health/v1/health_pb.js";
import type { Channel } from "./channel.js";
import { PluginError, statusOf } from "./failure.js";
import { awaitAgreement, type CallSettings, createGuardedTransport } from "./guarded-transport.js";
import { findKindProblem } from "./handshake.js";
import type { Plugin } from "./plugin.js";
import { traceTransport } from "./traced-transport.js";

/** Enough for a full batch on a slow model. */
export const DEFAULT_TIMEOUT_SECONDS = 30;

/** For the handshake, and again for the answer. Together they fit in a readiness probe. */
const HEALTH_LIMIT_MS = 3000;

/** A plugin on a channel that other kinds may share, each with settings of its own. */
export function createPlugin(channel: Channel, settings: CallSettings): Plugin {
  const { label } = channel;
  const transport = traceTransport(createGuardedTransport(channel, settings), label);
  const healthLimitMs = Math.min(HEALTH_LIMIT_MS, settings.timeoutMs);
  return {
    label,
    get description() {
      return channel.description();
    },
    async describe(signal, kind) {
      const { description } = await awaitAgreement(channel, settings.timeoutMs, signal);
      const problem = kind && findKindProblem(description, kind);
      if (problem !== undefined) {
        throw new PluginError(label, problem);
      }
      return description;
    },
    client: (service) => createClient(service, transport),
    async checkHealth(signal) {
      const { connection } = await awaitAgreement(channel, healthLimitMs, signal);
      const { status } = await createClient(Health, transport)
        .check({}, { signal, timeoutMs: healthLimitMs })
        .catch((error) => {
          // A host that vanishes closes no connection, so silence is the only sign.
          if (statusOf(error) === Code.DeadlineExceeded) {
            channel.abandon(connection);
          }
          throw error;
        });
      if (status !== HealthCheckResponse_ServingStatus.SERVING) {
        throw new PluginError(label, "reports that it is not serving");
      }
    },
    close: () => channel.close(),
  };
}
