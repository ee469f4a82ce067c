import { fork } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createClient } from "@connectrpc/connect";
import { createConnectTransport } from "@connectrpc/connect-node";
import { onTestFinished } from "vitest";
import { AdminService } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import { makeFolder, startTestService } from "../../support/service.js";

export const SAMPLE_MODULE = fileURLToPath(new URL("sample-module.js", import.meta.url));
const SAMPLE_PROCESS = fileURLToPath(new URL("sample-process.js", import.meta.url));

const KEYS = [
  "vector_store",
  "document_store",
  "graph_store",
  "embedding_provider",
  "llm_provider",
  "reranker_provider",
];

export interface Listen {
  /** A unix socket, in place of a free loopback port. */
  path?: string;
  tls?: { cert: string; key: string; ca: string };
}

export function scratchPath(name: string) {
  const folder = makeFolder();
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return join(folder, name);
}

/** Runs the sample plugin in a process of its own, until the test ends. */
export async function spawnPlugin({ path, tls }: Listen = {}) {
  if (path !== undefined) {
    // A process that was killed leaves its socket behind.
    rmSync(path, { force: true });
  }
  const child = fork(SAMPLE_PROCESS, { execArgv: [] });
  const exited = once(child, "exit");
  async function kill() {
    child.kill("SIGKILL");
    await exited;
  }
  async function send(message: object) {
    child.send(message);
    const [reply] = await once(child, "message");
    return reply;
  }
  onTestFinished(kill);
  const bound = await send({ listen: path ? { path } : { host: "127.0.0.1", port: 0 }, tls });
  return {
    address: path ? `unix:${path}` : `127.0.0.1:${bound.port}`,
    kill,
    fail: (method: string, kind: string) => send({ method, kind }),
    heal: () => send({}),
  };
}

/** Settings that choose one plugin for each of some keys. */
export function choosing(name: string, section: object, keys = KEYS) {
  return Object.fromEntries(
    keys.flatMap((key) => [
      [key, name],
      [`${key}_config`, section],
    ]),
  );
}

/** A service for one test, whose breakers rest only briefly. */
export async function startHost(config: Record<string, unknown>) {
  const escalation = { circuit_breaker: { recovery_timeout_seconds: 0.1 } };
  const service = await startTestService({ config: { escalation, ...config } });
  onTestFinished(() => service.close());
  const transport = createConnectTransport({ baseUrl: service.url, httpVersion: "1.1" });
  return {
    ...service,
    admin: createClient(AdminService, transport),
    readiness: async () => (await fetch(`${service.url}/healthz`)).status,
    log: () => service.logs.join(""),
  };
}
