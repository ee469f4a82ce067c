import assert from "node:assert";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createClient } from "@connectrpc/connect";
import { createConnectTransport } from "@connectrpc/connect-node";
import { MemoryService } from "../../gen/astrocyte/v1/memory_service_pb.js";
import type { Providers } from "../../src/app/providers.js";
import { type ServiceOptions, startService } from "../../src/app/start-service.js";
import { parseConfig } from "../../src/config/schema.js";
import { createLogger } from "../../src/telemetry/logger.js";
import { modelFolder } from "./model.js";
import { schedulesOnRequest } from "./schedules.js";
import { stackConfig } from "./stack.js";

export interface TestServiceOptions extends Pick<ServiceOptions, "now" | "adaptProviders"> {
  /** Shaped like astrocyte.yaml. */
  config?: Record<string, unknown>;
  /** A folder that the test owns, to restart on. By default a new one, removed on close. */
  dataDir?: string;
}

export function connectTo(url: string) {
  return createClient(MemoryService, createConnectTransport({ baseUrl: url, httpVersion: "1.1" }));
}

export function makeFolder() {
  return mkdtempSync(join(tmpdir(), "astrocyte-test-"));
}

/** Starts the whole service in this process, on a free loopback port, with the real model. */
export async function startTestService({ config, ...options }: TestServiceOptions = {}) {
  const dataDir = options.dataDir ?? makeFolder();
  const logs: string[] = [];
  const destination = { write: (line: string) => void logs.push(line) };
  const embedder =
    config?.embedding_provider === undefined
      ? { embedding_provider_config: { model_dir: await modelFolder(), workers: 1 } }
      : {};
  let providers: Providers | undefined;
  const adaptProviders = (opened: Providers) => {
    providers = opened;
    return options.adaptProviders?.(opened) ?? opened;
  };
  const service = await startService(
    parseConfig({
      deployment: { port: 0 },
      data_dir: dataDir,
      ...(await stackConfig(dataDir)),
      ...embedder,
      ...config,
      ...schedulesOnRequest(config),
    }),
    {
      ...options,
      adaptProviders,
      logger: createLogger({ level: "debug", format: "json", destination }),
    },
  );
  assert(providers);
  let closing: Promise<void> | undefined;
  return {
    url: service.url,
    client: connectTo(service.url),
    /** The real providers, behind any faults that the test has put in front of them. */
    providers,
    dataDir,
    logs,
    close() {
      closing ??= service.close().then(() => {
        if (options.dataDir === undefined) {
          rmSync(dataDir, { recursive: true, force: true });
        }
      });
      return closing;
    },
  };
}

export type TestService = Awaited<ReturnType<typeof startTestService>>;
