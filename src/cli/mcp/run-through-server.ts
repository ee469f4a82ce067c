import { request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import { text } from "node:stream/consumers";
import { ConnectError } from "@connectrpc/connect";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { type PostMessage, serveMcpThrough } from "../../app/mcp-stdio.js";
import { ServiceError } from "../../errors/service-error.js";
import { createLogger } from "../../telemetry/logger.js";
import { describeFailure, requireHttps } from "../connection.js";
import {
  type CredentialOptions,
  credentialHeaders,
  readTlsOptions,
} from "../options/credential-options.js";
import { whenStopped } from "../service/stop-signal.js";

/** As long as a server's own shutdown gives its calls by default. */
const GRACE_MS = 10_000;

function createPost(url: string, credentials: CredentialOptions): PostMessage {
  const tls = readTlsOptions(credentials);
  requireHttps(url, tls);
  const send = url.startsWith("https:") ? httpsRequest : httpRequest;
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
      const response = await new Promise<IncomingMessage>((resolve, reject) => {
        send(endpoint, { ...tls, method: "POST", headers, signal }, resolve)
          .on("error", reject)
          // With a string, Node would write the headers in the body's encoding.
          .end(Buffer.from(body));
      });
      return { status: response.statusCode ?? 0, text: await text(response) };
    } catch (error) {
      const problem = describeFailure(ConnectError.from(error), url);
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
  return serveMcpThrough(createPost(url, credentials), logger, options);
}
