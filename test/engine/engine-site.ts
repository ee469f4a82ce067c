import { rmSync } from "node:fs";
import { onTestFinished } from "vitest";
import { startPluginServer } from "../support/plugin-server.js";
import { makeFolder } from "../support/service.js";
import { startEngineService } from "./engine-service.js";
import { type Capabilities, createWordEngine } from "./word-engine.js";

/** An engine and a folder for one test, on which services can be started in turn. */
export async function createEngineSite(capabilities: Capabilities = {}) {
  const engine = createWordEngine(capabilities);
  const server = await startPluginServer(engine.routes);
  const dataDir = makeFolder();
  onTestFinished(async () => {
    await server.close();
    rmSync(dataDir, { recursive: true, force: true });
  });

  async function start(config: Record<string, unknown> = {}) {
    const service = await startEngineService(server.address, dataDir, config);
    onTestFinished(() => service.close());
    return service;
  }

  return { engine, dataDir, start };
}

/** A service in the engine tier, with its engine. */
export async function startEngineTier(
  capabilities?: Capabilities,
  config?: Record<string, unknown>,
) {
  const site = await createEngineSite(capabilities);
  return { ...site, ...(await site.start(config)) };
}

export function textsOf({ hits }: { hits: readonly { text: string }[] }): string[] {
  return hits.map((hit) => hit.text);
}
