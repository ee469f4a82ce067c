import { createClient } from "@connectrpc/connect";
import { createConnectTransport } from "@connectrpc/connect-node";
import { AdminService } from "../../gen/astrocyte/v1/admin_service_pb.js";
import { startService } from "../../src/app/start-service.js";
import { parseConfig } from "../../src/config/schema.js";
import { createLogger } from "../../src/telemetry/logger.js";
import { connectTo } from "../support/service.js";

/** Starts the whole service in the engine tier, in this process. */
export async function startEngineService(
  address: string,
  dataDir: string,
  config: Record<string, unknown> = {},
) {
  const logs: string[] = [];
  const destination = { write: (line: string) => void logs.push(line) };
  const service = await startService(
    parseConfig({
      deployment: { port: 0 },
      data_dir: dataDir,
      provider_tier: "engine",
      provider: "plugin",
      provider_config: { address },
      escalation: { circuit_breaker: { recovery_timeout_seconds: 0.1 } },
      ...config,
    }),
    { logger: createLogger({ level: "debug", format: "json", destination }) },
  );
  const transport = createConnectTransport({ baseUrl: service.url, httpVersion: "1.1" });
  let closing: Promise<void> | undefined;
  return {
    client: connectTo(service.url),
    admin: createClient(AdminService, transport),
    logs,
    close() {
      closing ??= service.close();
      return closing;
    },
  };
}

export type EngineService = Awaited<ReturnType<typeof startEngineService>>;
