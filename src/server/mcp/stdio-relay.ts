import { randomUUID } from "node:crypto";
import {
  CancelledNotificationSchema,
  ErrorCode,
  isJSONRPCRequest,
  type JSONRPCMessage,
  JSONRPCMessageSchema,
  type JSONRPCRequest,
} from "@modelcontextprotocol/sdk/types.js";
import { z } from "zod";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { ServiceError } from "../../errors/service-error.js";
import type { Logger } from "../../telemetry/logger.js";
import { classifyFailure } from "../failures.js";
import { createCancellations } from "./cancellations.js";
import { toToolError } from "./results.js";
import type { Attach } from "./stdio-session.js";

/** Sends a message to a server's /mcp. Rejects with a `ServiceError` if no reply comes. */
export type PostMessage = (
  body: string,
  requestId: string,
  signal: AbortSignal,
) => Promise<{ readonly status: number; readonly text: string }>;

/** How a server refuses a request before it reaches MCP. */
const refusalSchema = z.object({
  reason: z
    .string()
    .transform((name) => Reflect.get(ErrorReason, name))
    .pipe(z.enum(ErrorReason)),
  message: z.string(),
  retry_after_seconds: z.number().optional(),
});

function parseReply(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function readReply({ status, text }: Awaited<ReturnType<PostMessage>>): JSONRPCMessage {
  const json = parseReply(text);
  const message = JSONRPCMessageSchema.safeParse(json).data;
  if (message !== undefined) {
    return message;
  }
  const refusal = refusalSchema.safeParse(json).data;
  if (refusal === undefined) {
    const problem = `the server at --url answered with HTTP ${status} and no MCP reply`;
    throw new ServiceError(ErrorReason.DEPENDENCY_UNAVAILABLE, problem);
  }
  const { reason, retry_after_seconds: seconds } = refusal;
  const advice =
    reason === ErrorReason.UNAUTHENTICATED ? " (see --cert, --token and --api-key)" : "";
  throw new ServiceError(reason, refusal.message + advice, {
    retryDelayMs: seconds && Math.round(seconds * 1000),
  });
}

function toFailure(
  request: JSONRPCRequest,
  error: ServiceError,
  requestId: string,
): JSONRPCMessage {
  const envelope = { jsonrpc: "2.0", id: request.id } as const;
  return request.method === "tools/call"
    ? { ...envelope, result: toToolError(error, requestId) }
    : { ...envelope, error: { code: ErrorCode.InternalError, message: error.message } };
}

/**
 * Passes each request to a server, whose settings then choose the tools. A cancellation hangs up on
 * its request, which works whichever replica has it. The server needs no other notification.
 */
export function attachRelay(post: PostMessage, logger: Logger): Attach {
  const cancellations = createCancellations();

  async function ask(request: JSONRPCRequest, signal: AbortSignal): Promise<JSONRPCMessage> {
    const requestId = randomUUID();
    try {
      return readReply(await post(JSON.stringify(request), requestId, signal));
    } catch (thrown) {
      const error = classifyFailure(thrown, signal);
      if (!signal.aborted) {
        logger.warn({ request_id: requestId }, error.message);
      }
      return toFailure(request, error, requestId);
    }
  }

  return (transport, drain) => {
    async function relay(request: JSONRPCRequest, canceled: AbortSignal): Promise<void> {
      const reply = await ask(request, AbortSignal.any([canceled, drain.expired]));
      if (!canceled.aborted) {
        await transport.send(reply);
      }
    }

    transport.onmessage = (message) => {
      const cancellation = CancelledNotificationSchema.safeParse(message).data;
      if (cancellation !== undefined) {
        cancellations.cancel(JSON.stringify([cancellation.params.requestId]));
      } else if (isJSONRPCRequest(message)) {
        void cancellations
          .run(JSON.stringify([message.id]), (canceled) => relay(message, canceled))
          .finally(drain.hold());
      }
    };
    return transport.start();
  };
}
