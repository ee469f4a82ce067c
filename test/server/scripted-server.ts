import { create } from "@bufbuild/protobuf";
import { ConnectError, type Transport } from "@connectrpc/connect";
import {
  createConnectTransport,
  createGrpcTransport,
  createGrpcWebTransport,
  type GrpcTransportOptions,
} from "@connectrpc/connect-node";
import { onTestFinished } from "vitest";
import { type ErrorDetail, ErrorDetailSchema } from "../../gen/astrocyte/v1/errors_pb.js";
import {
  type RetainRequest,
  RetainResponseSchema,
} from "../../gen/astrocyte/v1/memory_service_pb.js";
import { createAuthenticator } from "../../src/access/authentication/authenticator.js";
import { parseConfig } from "../../src/config/schema.js";
import type { MemoryUseCases } from "../../src/memory/use-cases.js";
import {
  type RunningServer,
  type StartServerOptions,
  startServer,
} from "../../src/server/start-server.js";
import { createLogger } from "../../src/telemetry/logger.js";

export interface ScriptedServer extends RunningServer {
  readonly logs: string[];
  /** What reached the default `retain`. */
  readonly retained: RetainRequest[];
}

function unscripted(): never {
  throw new Error("The test did not script this use case");
}

/** The real server, for one test, over use cases that fail, stall or answer as the test says. */
export async function startScriptedServer(
  script: Partial<MemoryUseCases> = {},
  options: Partial<StartServerOptions> = {},
): Promise<ScriptedServer> {
  const logs: string[] = [];
  const retained: RetainRequest[] = [];
  const destination = { write: (line: string) => logs.push(line) };
  const config = parseConfig({});
  const server = await startServer({
    host: "127.0.0.1",
    port: 0,
    tls: undefined,
    authenticator: createAuthenticator(config, undefined),
    guards: config.deployment,
    now: Date.now,
    logger: createLogger({ level: "info", format: "json", destination }),
    // Longer than a test may run, so a shutdown that waits for the wrong thing fails the test.
    shutdownGraceMs: 600_000,
    healthChecks: [],
    memory: {
      async retain(request) {
        retained.push(request);
        return create(RetainResponseSchema, { stored: true, memoryId: "m1" });
      },
      batchRetain: unscripted,
      recall: unscripted,
      reflect: unscripted,
      streamReflect: unscripted,
      forget: unscripted,
      feedback: unscripted,
      getMemory: unscripted,
      updateMemory: unscripted,
      getNeighbourhood: unscripted,
      listMemories: unscripted,
      watchEvents: unscripted,
      ...script,
    },
    admin: {
      reindex: unscripted,
      diagnose: unscripted,
      createBank: unscripted,
      getBank: unscripted,
      listBanks: unscripted,
      configureBank: unscripted,
      deleteBank: unscripted,
      createGrant: unscripted,
      listGrants: unscripted,
      revokeGrant: unscripted,
      createApiKey: unscripted,
      listApiKeys: unscripted,
      revokeApiKey: unscripted,
      setHold: unscripted,
      releaseHold: unscripted,
      listHolds: unscripted,
      runLifecycle: unscripted,
      listArchivedMemories: unscripted,
      restoreMemories: unscripted,
      exportBank: unscripted,
      importBank: unscripted,
      backup: unscripted,
      queryAudit: unscripted,
      verifyAudit: unscripted,
      getBankHealth: unscripted,
      listBankHealth: unscripted,
      getUtilizationReport: unscripted,
      getQualityTrends: unscripted,
      resumeBank: unscripted,
      listJobs: unscripted,
      runJob: unscripted,
      skipEvents: unscripted,
    },
    ...options,
  });
  onTestFinished(() => server.close());
  return { ...server, logs, retained };
}

type TransportOptions = Pick<
  GrpcTransportOptions,
  "baseUrl" | "acceptCompression" | "sendCompression"
>;

/** Every way in which an RPC client can reach the port. */
export const TRANSPORTS: [name: string, (options: TransportOptions) => Transport][] = [
  ["gRPC", (options) => createGrpcTransport(options)],
  ["gRPC-Web on HTTP/1.1", (options) => createGrpcWebTransport({ ...options, httpVersion: "1.1" })],
  ["gRPC-Web on HTTP/2", (options) => createGrpcWebTransport({ ...options, httpVersion: "2" })],
  ["Connect on HTTP/2", (options) => createConnectTransport({ ...options, httpVersion: "2" })],
  [
    "Connect JSON on HTTP/1.1",
    (options) => createConnectTransport({ ...options, httpVersion: "1.1", useBinaryFormat: false }),
  ],
];

/** POSTs to a method of MemoryService as curl would. */
export function post(
  url: string,
  method: string,
  body: string | Uint8Array,
  headers: Record<string, string> = {},
): Promise<Response> {
  return fetch(`${url}/astrocyte.v1.MemoryService/${method}`, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body,
  });
}

/** The error that a call must end in, with its detail. */
export async function failureOf(
  call: Promise<unknown>,
): Promise<{ error: ConnectError; detail: ErrorDetail | undefined }> {
  const error = await call.then(
    () => Promise.reject(new Error("The call succeeded")),
    (reason) => ConnectError.from(reason),
  );
  return { error, detail: error.findDetails(ErrorDetailSchema)[0] };
}

/** Reads a stream to its end. */
export async function collect<Value>(values: AsyncIterable<Value>): Promise<Value[]> {
  const all: Value[] = [];
  for await (const value of values) {
    all.push(value);
  }
  return all;
}

/** A promise that the test settles. */
export function createGate<Value = void>(): { opened: Promise<Value>; open(value: Value): void } {
  let resolveOpened: (value: Value) => void;
  const opened = new Promise<Value>((resolve) => {
    resolveOpened = resolve;
  });
  return { opened, open: (value) => resolveOpened(value) };
}

/** A use case that never ends unless aborted, and the signal of the first call to it. */
export function createStall(): {
  useCase(request: unknown, call: { signal: AbortSignal }): Promise<never>;
  signal: Promise<AbortSignal>;
} {
  const entered = createGate<AbortSignal>();
  return {
    signal: entered.opened,
    useCase(_request, { signal }) {
      entered.open(signal);
      return new Promise((_, reject) => {
        signal.addEventListener("abort", () => reject(signal.reason));
      });
    },
  };
}
