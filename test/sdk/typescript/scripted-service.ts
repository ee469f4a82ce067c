import { durationFromMs } from "@bufbuild/protobuf/wkt";
import { type Code, ConnectError, type ConnectRouter } from "@connectrpc/connect";
import { expect, onTestFinished } from "vitest";
import { ErrorDetailSchema } from "../../../gen/astrocyte/v1/errors_pb.js";
import {
  AstrocyteError,
  type ConnectOptions,
  connect,
  type ErrorReason,
} from "../../../sdk/typescript/src/index.js";
import { servePlugin } from "../../../sdk/typescript/src/plugin.js";

/** Serves handlers that inject faults, for one test. A stop drops their calls at once. */
export async function serveRoutes(
  routes: (router: ConnectRouter) => void,
  address = "127.0.0.1:0",
) {
  const server = await servePlugin({ routes }, { address, graceMs: 0, handleSignals: false });
  onTestFinished(server.stop);
  return server;
}

export function connectForTest(address: string, options?: ConnectOptions) {
  const client = connect(address, options);
  onTestFinished(client.close);
  return client;
}

export function refusal(code: Code, reason: ErrorReason, delayMs?: number): ConnectError {
  const retryDelay = delayMs === undefined ? undefined : durationFromMs(delayMs);
  const value = { reason, retryDelay, field: "tags[2]", requestId: "request-1" };
  return new ConnectError("refused", code, undefined, [{ desc: ErrorDetailSchema, value }]);
}

export async function errorOf(call: Promise<unknown>): Promise<unknown> {
  const outcome = await call.catch((error: unknown) => error);
  expect(outcome).toBeInstanceOf(AstrocyteError);
  return outcome;
}

export async function collect<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const collected: Item[] = [];
  for await (const item of items) {
    collected.push(item);
  }
  return collected;
}
