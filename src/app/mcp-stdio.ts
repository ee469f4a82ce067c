import { isPrincipal, PRINCIPAL_RULE } from "../access/authentication/tokens/principal.js";
import type { Config } from "../config/schema.js";
import { outboundKeys } from "../config/sections/outbound.js";
import { StartupError } from "../errors/startup-error.js";
import { createOutbound } from "../outbound/create-outbound.js";
import { attachRelay, type PostMessage } from "../server/mcp/stdio-relay.js";
import { runStdioSession, type SessionOptions } from "../server/mcp/stdio-session.js";
import { attachTools, type StdioToolsOptions } from "../server/mcp/stdio-tools.js";
import type { ClientTls, HttpClient } from "../spi/outbound.js";
import type { Logger } from "../telemetry/logger.js";
import { readTransportSettings } from "./outbound.js";

export type { PostMessage };

/** Throws a `StartupError` if the tools could not be called under the configured name. */
export function checkMcpPrincipal({ mcp }: Config): void {
  if (!isPrincipal(mcp.principal)) {
    throw new StartupError(`mcp.principal ${PRINCIPAL_RULE}`);
  }
}

/** Serves MCP on standard input and output from this process, as `mcp.principal`. */
export function serveMcpHere(
  { mcp, deployment }: Config,
  options: Pick<StdioToolsOptions, "reachMemory" | "logger">,
  stopped: Promise<unknown>,
): Promise<void> {
  const attach = attachTools({ ...options, settings: mcp, caller: { principal: mcp.principal } });
  return runStdioSession(attach, { stopped, graceMs: deployment.shutdown_grace_seconds * 1000 });
}

/** A client that reaches a server as the other commands do: directly, whatever proxy is set. */
export function createDirectClient(tls: ClientTls, logger: Logger): HttpClient {
  const transport = readTransportSettings(outboundKeys.outbound_transport.parse({}));
  return createOutbound({ env: {}, logger, proxiesLoopback: false, transport }).createClient(tls);
}

/** Serves MCP on standard input and output through a server. */
export function serveMcpThrough(
  post: PostMessage,
  logger: Logger,
  options: SessionOptions,
): Promise<void> {
  return runStdioSession(attachRelay(post, logger), options);
}
