import type { AdminUseCases } from "../admin/use-cases.js";
import type { MemoryUseCases } from "../memory/use-cases.js";
import type { Logger } from "../telemetry/logger.js";
import { createDrain } from "./drain.js";
import { createHealthzRoute } from "./healthz-route.js";
import { listen } from "./listener.js";
import { createReadiness } from "./readiness.js";
import { createRouter } from "./routes.js";
import { createRpcHandlers } from "./rpc-handlers.js";
import { createRpcRoute } from "./rpc-route.js";

export interface StartServerOptions {
  readonly host: string;
  /** 0 takes any free port. */
  readonly port: number;
  readonly memory: MemoryUseCases;
  readonly admin: AdminUseCases;
  readonly logger: Logger;
  /** How long `close` lets running calls go on before it aborts them. */
  readonly shutdownGraceMs: number;
  /** Whether the service can do its work. A rejection counts as false. */
  readonly checkHealth: () => Promise<boolean>;
}

export interface RunningServer {
  readonly url: string;
  /**
   * Reports NOT_SERVING and refuses new calls, waits for running ones up to the grace period, aborts
   * the rest, and closes the port. It may be called more than once.
   */
  close(): Promise<void>;
}

/** Serves gRPC, gRPC-Web, Connect and /healthz on one port. Throws a `StartupError`. */
export async function startServer(options: StartServerOptions): Promise<RunningServer> {
  const { host, port, memory, admin, logger, checkHealth } = options;
  const drain = createDrain();
  const isServing = createReadiness({ checkHealth, draining: drain.started, logger });
  const routes = new Map([["/healthz", createHealthzRoute(isServing)]]);
  for (const handler of createRpcHandlers({ memory, admin, isServing, drain, logger })) {
    routes.set(handler.requestPath, createRpcRoute(handler));
  }
  const listener = await listen({ host, port, handle: createRouter(routes, logger), logger });

  async function shutDown(): Promise<void> {
    if (!(await drain.run(options.shutdownGraceMs))) {
      logger.warn("Calls that outlasted deployment.shutdown_grace_seconds were aborted");
    }
    await listener.close();
  }

  let closing: Promise<void> | undefined;
  return {
    url: listener.url,
    close() {
      closing ??= shutDown();
      return closing;
    },
  };
}
