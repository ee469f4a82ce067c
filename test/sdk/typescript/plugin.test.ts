import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import type { SecureClientSessionOptions } from "node:http2";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { create } from "@bufbuild/protobuf";
import { Code, createClient, createRouterTransport } from "@connectrpc/connect";
import { createGrpcTransport, Http2SessionManager } from "@connectrpc/connect-node";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { MemoryService } from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { Health, HealthCheckResponse_ServingStatus } from "../../../gen/health/v1/health_pb.js";
import { SERVICES } from "../../../sdk/typescript/src/plugin/kinds.js";
import {
  ALL_FILTERS,
  DescribeResponseSchema,
  definePlugin,
  FilterKindSchema,
  FilterSchema,
  matchesFilter,
  type Plugin,
  ProviderPlugin,
  RerankerService,
  type ServeOptions,
  servePlugin,
} from "../../../sdk/typescript/src/plugin.js";
import {
  makeAuthority,
  makeClientCertificate,
  makeServerCertificate,
  writeTlsFiles,
} from "../../support/certificates.js";
import { eventually } from "../../support/eventually.js";
import { connectForTest, errorOf } from "./scripted-service.js";

const reranker = { rerank: () => ({ scores: [1] }) };

async function serve(plugin: Plugin, options: Partial<ServeOptions> = {}) {
  const server = await servePlugin(plugin, {
    address: "127.0.0.1:0",
    handleSignals: false,
    ...options,
  });
  onTestFinished(server.stop);
  return server;
}

function rerankerAt(baseUrl: string, options?: SecureClientSessionOptions) {
  const sessionManager = new Http2SessionManager(baseUrl, {}, options);
  onTestFinished(() => sessionManager.abort());
  return createClient(RerankerService, createGrpcTransport({ baseUrl, sessionManager }));
}

function makeScratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "astrocyte-sdk-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

describe("definePlugin", () => {
  it("knows every kind and every filter of the protocol", () => {
    const kinds = DescribeResponseSchema.fields.filter(({ message }) =>
      message?.name.endsWith("Capabilities"),
    );
    expect(Object.keys(SERVICES)).toEqual(kinds.map(({ localName }) => localName));
    expect(ALL_FILTERS).toEqual(FilterKindSchema.values.slice(1).map(({ number }) => number));
    expect(matchesFilter(undefined, create(FilterSchema))).toBe(false);
  });

  it("declares the kinds that it was given, and no others", async () => {
    const limits = { maxBatchItems: 8 };
    const llm = { capabilities: { contextWindow: 512 }, async *complete() {} };
    const { routes } = definePlugin({ name: "two", version: "2", limits, reranker, llm });
    const handshake = createClient(ProviderPlugin, createRouterTransport(routes));
    const described = await handshake.describe({ protocolVersions: [2, 1] });
    expect(described).toMatchObject({ protocolVersion: 1, name: "two", version: "2", limits });
    expect(described).toMatchObject({ reranker: {}, llm: { contextWindow: 512 } });
    expect(described.embedder).toBeUndefined();
  });

  it("reports health, and takes an error for ill health", async () => {
    const isHealthy = vi.fn().mockResolvedValueOnce(true).mockResolvedValueOnce(false);
    isHealthy.mockRejectedValue(new Error("down"));
    const { routes } = definePlugin({ name: "one", reranker, isHealthy });
    const health = createClient(Health, createRouterTransport(routes));
    for (const expected of ["SERVING", "NOT_SERVING", "NOT_SERVING"]) {
      expect(HealthCheckResponse_ServingStatus[(await health.check({})).status]).toBe(expected);
    }
  });

  it("calls a class's methods on its instance, and passes on what they throw", async () => {
    class Broken {
      readonly #problem = "the model is missing";
      rerank(): never {
        throw new Error(this.#problem);
      }
    }
    const { address } = await serve(definePlugin({ name: "broken", reranker: new Broken() }));
    await expect(rerankerAt(`http://${address}`).rerank({})).rejects.toMatchObject({
      code: Code.Internal,
      rawMessage: "the model is missing",
    });
  });

  const embedder = { loadModel: () => ({}), embed: () => ({}) };

  it.each<[object, string]>([
    [{}, "at least one of"],
    [{ vectorstore: {} }, "has no vectorstore"],
    [{ reranker: {} }, "lacks the method rerank"],
    [{ embedder: { ...embedder, capabilities: { tokenVectors: true } } }, "method embedTokens"],
    [{ embedder: { ...embedder, capabilities: { count_tokens: true } } }, "has no count_tokens"],
  ])("refuses a definition that could not work (%#)", (definition, message) => {
    expect(() => definePlugin({ name: "bad", ...definition })).toThrow(message);
  });
});

describe("servePlugin", () => {
  const plugin = definePlugin({ name: "one", reranker });

  it("takes over a killed plugin's socket, but not a live one or another file", async () => {
    const folder = makeScratchFolder();
    const path = join(folder, "plugin.sock");
    const crash = "net.createServer().listen(process.argv[1], () => process.kill(process.pid, 9))";
    spawnSync(process.execPath, ["-e", crash, path]);
    expect(existsSync(path)).toBe(true);
    await serve(plugin, { address: `unix:${path}` });
    await expect(serve(plugin, { address: `unix:${path}` })).rejects.toThrow("EADDRINUSE");
    const client = rerankerAt("http://localhost", { createConnection: () => connect(path) });
    expect((await client.rerank({})).scores).toEqual([1]);

    const notes = join(folder, "notes");
    writeFileSync(notes, "kept");
    await expect(serve(plugin, { address: `unix:${notes}` })).rejects.toThrow("EADDRINUSE");
    expect(readFileSync(notes, "utf8")).toBe("kept");
  });

  it.each(["7000", ":7000", "localhost", "127.0.0.1:70000", "http://127.0.0.1:0", "unix:"])(
    "refuses the address %s",
    (address) => expect(serve(plugin, { address })).rejects.toThrow(TypeError),
  );

  it("serves over mTLS only a client from its CA, whose renewed files count", async () => {
    const authority = await makeAuthority("Plugins");
    const files = writeTlsFiles(await makeServerCertificate(authority), authority.cert);
    const { address } = await serve(
      { routes: (router) => router.service(MemoryService, { recall: () => ({ context: "ok" }) }) },
      {
        tls: {
          certFile: files.cert_file,
          keyFile: files.key_file,
          clientCaFile: files.client_ca_file,
        },
      },
    );
    const folder = makeScratchFolder();
    const caFile = files.client_ca_file;
    const tls = { caFile, certFile: join(folder, "crt"), keyFile: join(folder, "key") };
    const issueFrom = async (issuer: typeof authority) => {
      const { cert, key } = await makeClientCertificate(issuer, "spiffe://tests/host");
      writeFileSync(tls.certFile, cert);
      writeFileSync(tls.keyFile, key);
    };
    await issueFrom(await makeAuthority("Strangers"));
    const client = connectForTest(address, { tls, maxAttempts: 1 });
    await errorOf(client.recall());
    await errorOf(connectForTest(address, { tls: { caFile }, maxAttempts: 1 }).recall());

    await issueFrom(authority);
    await eventually(async () => (await client.recall()).context).toBe("ok");
    const misnamed = { tls: { ...tls, serverName: "other.invalid" }, maxAttempts: 1 };
    expect(await errorOf(connectForTest(address, misnamed).recall())).toMatchObject({
      message: expect.stringContaining("other.invalid"),
    });
  });

  it("on SIGTERM refuses new calls, finishes running ones, and then closes the plugin", async () => {
    const finishers: (() => void)[] = [];
    const rerank = () =>
      new Promise<{ scores: number[] }>((resolve) =>
        finishers.push(() => resolve({ scores: [2] })),
      );
    const close = vi.fn();
    const earlier = process.listeners("SIGTERM");
    const slow = definePlugin({ name: "slow", reranker: { rerank }, close });
    const { address } = await serve(slow, { handleSignals: true });
    const client = rerankerAt(`http://${address}`);
    const running = client.rerank({});
    await eventually(() => finishers.length).toBe(1);

    // A real signal would also reach the test runner's own handlers.
    process.listeners("SIGTERM").find((listener) => !earlier.includes(listener))?.("SIGTERM");
    await expect(client.rerank({})).rejects.toMatchObject({ code: Code.Unavailable });
    expect(close).not.toHaveBeenCalled();
    finishers[0]?.();
    expect((await running).scores).toEqual([2]);
    await eventually(() => close.mock.calls.length).toBe(1);
    expect(process.listeners("SIGTERM")).toEqual(earlier);
  });
});
