import { rmSync } from "node:fs";
import { createClient } from "@connectrpc/connect";
import { createConnectTransport } from "@connectrpc/connect-node";
import { onTestFinished } from "vitest";
import { AdminService } from "../../gen/astrocyte/v1/admin_service_pb.js";
import type { Providers } from "../../src/app/providers.js";
import { startOpenaiServer } from "../support/openai-server.js";
import { makeFolder, startTestService } from "../support/service.js";

/** A folder and a model endpoint for one test, on which services can be started in turn. */
export async function createSite() {
  const dataDir = makeFolder();
  const endpoint = await startOpenaiServer();
  onTestFinished(async () => {
    await endpoint.close();
    rmSync(dataDir, { recursive: true, force: true });
  });
  const settings = (model = "first") => ({
    embedding_provider: "openai",
    embedding_provider_config: { api_base: endpoint.apiBase, model },
  });

  async function start(replaced: Partial<Providers> = {}, config: Record<string, unknown> = {}) {
    let ledger: Providers["ledger"] | undefined;
    const service = await startTestService({
      dataDir,
      config: { ...settings(), ...config },
      adaptProviders(providers) {
        ledger = providers.ledger;
        return { ...providers, ...replaced };
      },
    });
    onTestFinished(() => service.close());
    const transport = createConnectTransport({ baseUrl: service.url, httpVersion: "1.1" });
    const admin = createClient(AdminService, transport);
    return {
      ...service,
      admin,
      ledger,
      isHealthy: async () => (await admin.diagnose({})).healthy,
      check: async (name: string) =>
        (await admin.diagnose({})).checks.find((check) => check.name === name),
      logged: (text: string) => service.logs.filter((line) => line.includes(text)),
    };
  }

  return { dataDir, endpoint, settings, start };
}

/** Distinct texts, none a near duplicate of another. */
export function notes(count: number, subject = "Crate") {
  return Array.from(
    { length: count },
    (_, index) => `${subject} ${index} is on shelf ${index * 7}`,
  );
}
