import { ConnectError } from "@connectrpc/connect";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { createDirectClient, type PostMessage, serveMcpThrough } from "../../app/mcp-stdio.js";
import { ServiceError } from "../../errors/service-error.js";
import { createLogger, type Logger } from "../../telemetry/logger.js";
import { describeFailure, requireHttps } from "../connection.js";
import {
  type CredentialOptions,
  credentialHeaders,
  readTlsOptions,
} from "../options/credential-options.js";
import { whenStopped } from "../service/stop-signal.js";

/** As long as a server's own shutdown gives its calls by default. */
const GRACE_MS = 10_000;

function toBuffer(pem: unknown): Buffer | undefined {
  return typeof pem === "string" ? Buffer.from(pem) : undefined;
}

function createPost(url: string, credentials: CredentialOptions, logger: Logger): PostMessage {
  const tls = readTlsOptions(credentials);
  requireHttps(url, tls);
  const client = createDirectClient(
    { ca: toBuffer(tls?.ca), cert: toBuffer(tls?.cert), key: toBuffer(tls?.key) },
    logger,
  );
  // The address that an HTTP client would be given does as well as the server's own.
  const endpoint = url.endsWith("/mcp") ? url : `${url}/mcp`;
  const fixedHeaders = {
    ...Object.fromEntries(credentialHeaders(credentials)),
    "content-type": "application/json",
    accept: "application/json, text/event-stream",
  };
  return async (body, requestId, signal) => {
    const headers = { ...fixedHeaders, "x-request-id": requestId };
    try {
      // A redirect that was followed would take the API key with it.
      const init = { method: "POST", headers, body, signal, redirect: "manual" } as const;
      const response = await client.fetch(endpoint, init);
      return { status: response.status, text: await response.text() };
    } catch (error) {
      const cause = error instanceof TypeError ? (error.cause ?? error) : error;
      const problem = describeFailure(ConnectError.from(cause), url);
      throw new ServiceError(ErrorReason.DEPENDENCY_UNAVAILABLE, problem);
    }
  };
}

/** Serves through the server at `url`, as whoever the credentials name. */
export function runThroughServer(
  url: string,
  credentials: CredentialOptions,
  stop: AbortSignal,
): Promise<void> {
  const logger = createLogger({ level: "warn", format: "text" });
  const options = { stopped: whenStopped(stop), graceMs: GRACE_MS };
  return serveMcpThrough(createPost(url, credentials, logger), logger, options);
}
