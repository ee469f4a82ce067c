import type { Authenticator } from "../access/authentication/authenticator.js";
import type { AdminUseCases } from "../admin/use-cases.js";
import type { Config } from "../config/schema.js";
import { DEFAULT_MCP_SETTINGS, type ToolSettings } from "../config/sections/mcp.js";
import type { MemoryUseCases } from "../memory/use-cases.js";
import type { Logger } from "../telemetry/logger.js";
import { createDrain } from "./drain.js";
import { createAdmission } from "./guards/admission.js";
import { createOriginGuard } from "./guards/origin-guard.js";
import type { Route } from "./http.js";
import type { JsonEdge } from "./json/json-route.js";
import { listen } from "./listener.js";
import { createMcpRoute, MCP_PATH } from "./mcp/mcp-route.js";
import { createMetricsRoute, METRICS_PATH, type MetricsEndpoint } from "./metrics-route.js";
import { createProbeRoutes, type SourceState } from "./probes/probe-routes.js";
import { createReadiness, type HealthCheck } from "./probes/readiness.js";
import type { RequestListener } from "./request-report.js";
import { createRestRoutes } from "./rest/rest-routes.js";
import { createRouter } from "./routes.js";
import { createRpcHandlers, isProbe } from "./rpc-handlers.js";
import { createRpcRoute } from "./rpc-route.js";
import type { TlsCredentials } from "./tls/credentials.js";

export interface StartServerOptions {
  readonly host: string;
  /** 0 takes any free port. */
  readonly port: number;
  /** Undefined for cleartext. */
  readonly tls: TlsCredentials | undefined;
  readonly authenticator: Authenticator;
  readonly guards: Pick<
    Config["deployment"],
    "allowed_hosts" | "cors_origins" | "rate_limit_per_second" | "max_concurrent_calls"
  >;
  readonly now: () => number;
  readonly memory: MemoryUseCases;
  readonly admin: AdminUseCases;
  readonly logger: Logger;
  /** Each hears of every request when it ends. */
  readonly requestListeners?: readonly RequestListener[];
  /** How long `close` lets running calls go on before it aborts them. */
  readonly shutdownGraceMs: number;
  readonly healthChecks: readonly HealthCheck[];
  /** For /health/ingest. By default there are none. */
  readonly sourceStates?: () => readonly SourceState[];
  readonly mcp?: ToolSettings;
  /** The routes of ingest, by path. */
  readonly ingestRoutes?: (edge: JsonEdge) => [path: string, route: Route][];
  /** Without it, nothing is served at /metrics. */
  readonly metrics?: MetricsEndpoint | undefined;
}

export interface RunningServer {
  readonly url: string;
  /**
   * Reports NOT_SERVING and refuses new calls, waits for running ones up to the grace period, aborts
   * the rest, and closes the port. It may be called more than once.
   */
  close(): Promise<void>;
}

/** Serves gRPC, gRPC-Web, Connect and the probes on one port. Throws a `StartupError`. */
export async function startServer(options: StartServerOptions): Promise<RunningServer> {
  const { host, port, tls, authenticator, guards, now, memory, admin, logger } = options;
  const { healthChecks: checks, sourceStates = () => [] } = options;
  const admit = createAdmission({ authenticator, limits: guards, now });
  const origins = createOriginGuard({ ...guards, host }, authenticator.isRequired);
  const drain = createDrain();
  const readiness = createReadiness({ checks, draining: drain.started, logger });
  const { isServing } = readiness;
  const routes = new Map(createProbeRoutes({ readiness, sourceStates, now }));
  if (options.metrics !== undefined) {
    routes.set(METRICS_PATH, createMetricsRoute(options.metrics, { isServing, sourceStates }));
  }
  for (const rpc of createRpcHandlers({ memory, admin, admit, isServing, drain, logger })) {
    routes.set(rpc.handler.requestPath, createRpcRoute(rpc, isProbe(rpc.handler.service)));
  }
  for (const [path, route] of createRestRoutes({ admit, drain, logger }, memory)) {
    routes.set(path, route);
  }
  const { mcp = DEFAULT_MCP_SETTINGS } = options;
  routes.set(MCP_PATH, createMcpRoute({ admit, drain, logger }, memory, mcp));
  for (const [path, route] of options.ingestRoutes?.({ admit, drain, logger }) ?? []) {
    routes.set(path, route);
  }
  const listeners = options.requestListeners ?? [];
  const handle = createRouter({ routes, origins, listeners, logger });
  const listener = await listen({ host, port, tls, handle, now, logger });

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
