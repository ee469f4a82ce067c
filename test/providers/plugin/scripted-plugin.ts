import type { ConnectRouter } from "@connectrpc/connect";
import { onTestFinished } from "vitest";
import { createLogger } from "../../../src/telemetry/logger.js";
import { connectPlugin } from "../../support/connect-plugin.js";
import { addHandshake, type Description, startPluginServer } from "../../support/plugin-server.js";

export const signal = new AbortController().signal;
export const logger = createLogger({ level: "silent", format: "json" });

const EVERY_KIND: Description = {
  embedder: { countTokens: true, tokenVectors: true },
  llm: { contextWindow: 4096 },
  reranker: {},
  vectorStore: {},
  documentStore: {},
  graphStore: {},
  exportSink: {},
  accessPolicy: {},
};

type Routes = (router: ConnectRouter) => void;

/** A plugin on a loopback port that answers as one test says, and a link to it. */
export async function scriptPlugin(routes: Routes, description: Description = {}, seconds = 60) {
  async function serve(given: Routes, declared: Description, port?: number) {
    const started = await startPluginServer(
      (router) => {
        addHandshake(router, { ...EVERY_KIND, ...declared });
        given(router);
      },
      { port },
    );
    onTestFinished(started.close);
    return started;
  }
  let server = await serve(routes, description);
  const plugin = connectPlugin({ address: server.address, timeout_seconds: seconds }, { logger });
  onTestFinished(plugin.close);
  return {
    plugin,
    crash: () => server.close(),
    /** Replaces it with another at the same address, once the link has seen it go. */
    async restart(given: Routes, declared: Description = {}) {
      await server.close();
      await plugin.checkHealth(signal).catch(() => undefined);
      server = await serve(given, declared, server.port);
    },
  };
}

export async function collect<Item>(items: AsyncIterable<Item>) {
  const all: Item[] = [];
  for await (const item of items) {
    all.push(item);
  }
  return all;
}
