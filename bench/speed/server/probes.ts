import { Health, HealthCheckResponse_ServingStatus } from "../../../gen/health/v1/health_pb.js";
import { FailedCall } from "../load/tally.js";
import { openChannel } from "./channel.js";

/** What the docs ask of a readiness probe's timeout. */
const TIMEOUT_MS = 8_000;

export interface Probes {
  /** By name. Each throws `FailedCall` unless the server says that it is well. */
  readonly checks: Readonly<Record<string, () => Promise<void>>>;
  close(): void;
}

async function get(url: URL): Promise<void> {
  let status: number;
  try {
    // An orchestrator opens a new connection for each probe.
    const headers = { connection: "close" };
    const response = await fetch(url, { headers, signal: AbortSignal.timeout(TIMEOUT_MS) });
    await response.arrayBuffer();
    status = response.status;
  } catch (cause) {
    throw new FailedCall("no answer", { cause });
  }
  if (status !== 200) {
    throw new FailedCall(`HTTP ${status}`);
  }
}

export function openProbes(serverUrl: string): Probes {
  const channel = openChannel(serverUrl, TIMEOUT_MS);

  async function checkOverGrpc(): Promise<void> {
    const { status } = await channel.call(Health.method.check, {});
    if (status !== HealthCheckResponse_ServingStatus.SERVING) {
      throw new FailedCall("not serving");
    }
  }

  return {
    checks: {
      "/live": () => get(new URL("/live", serverUrl)),
      "/health": () => get(new URL("/health", serverUrl)),
      "gRPC health": checkOverGrpc,
    },
    close: channel.close,
  };
}
