import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { Agent } from "node:https";
import { connect } from "node:tls";
import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { Code, createClient } from "@connectrpc/connect";
import { createConnectTransport } from "@connectrpc/connect-node";
import { Client, credentials } from "@grpc/grpc-js";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import {
  MemoryService,
  RetainRequestSchema,
  RetainResponseSchema,
} from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { Health } from "../../../gen/health/v1/health_pb.js";
import { createAuthenticator } from "../../../src/access/authentication/authenticator.js";
import type { Issued } from "../../../src/cli/certs/issue.js";
import { parseConfig } from "../../../src/config/schema.js";
import { loadTlsCredentials } from "../../../src/server/tls/credentials.js";
import { createLogger } from "../../../src/telemetry/logger.js";
import {
  DAY_MS,
  makeAuthority,
  makeClientCertificate,
  makeServerCertificate,
  writeTlsFiles,
} from "../../support/certificates.js";
import { startScriptedServer } from "../scripted-server.js";

const API = "spiffe://example.org/api";
const WORKER = "spiffe://example.org/worker";
const PATIENCE = { timeout: 20_000 };

const authority = await makeAuthority("ours");
const other = await makeAuthority("other");
const serverPair = await makeServerCertificate(authority);
const api = await makeClientCertificate(authority, API);
const worker = await makeClientCertificate(other, WORKER);

/** A server whose Retain answers with the caller's principal. */
async function startMutualServer(bundle = authority.cert, now = Date.now) {
  const files = writeTlsFiles(serverPair, bundle);
  const config = parseConfig({ tls: { ...files, reload_seconds: 0.02 } });
  const logs: string[] = [];
  const destination = { write: (line: string) => logs.push(line) };
  const logger = createLogger({ level: "info", format: "json", destination });
  const { url } = await startScriptedServer(
    {
      retain: async (_, { caller }) => create(RetainResponseSchema, { memoryId: caller.principal }),
    },
    {
      tls: config.tls && (await loadTlsCredentials(config.tls, logger)),
      authenticator: createAuthenticator(config, undefined),
      now,
    },
  );
  const logged = (text: string) =>
    vi.waitUntil(() => logs.some((line) => line.includes(text)), PATIENCE);
  return { url, files, logged };
}

type WhoAmI = (content?: string) => Promise<string>;

function overConnect(url: string, identity: Issued | undefined, version: "1.1" | "2") {
  const tls = { ca: authority.cert, ...identity };
  return version === "2"
    ? createConnectTransport({ baseUrl: url, httpVersion: "2", nodeOptions: tls })
    : createConnectTransport({
        baseUrl: url,
        httpVersion: "1.1",
        nodeOptions: { agent: new Agent({ ...tls, keepAlive: true }) },
      });
}

function connectCaller(version: "1.1" | "2") {
  return (url: string, identity?: Issued): WhoAmI => {
    const client = createClient(MemoryService, overConnect(url, identity, version));
    return async (content) => (await client.retain({ content })).memoryId;
  };
}

function grpcCaller(url: string, identity?: Issued): WhoAmI {
  const [key, cert] = identity ? [Buffer.from(identity.key), Buffer.from(identity.cert)] : [];
  const client = new Client(
    new URL(url).host,
    credentials.createSsl(Buffer.from(authority.cert), key, cert),
    { "grpc.ssl_target_name_override": "localhost", "grpc.enable_http_proxy": 0 },
  );
  onTestFinished(() => client.close());
  return (content) =>
    new Promise((resolve, reject) => {
      client.makeUnaryRequest(
        "/astrocyte.v1.MemoryService/Retain",
        (request) => Buffer.from(toBinary(RetainRequestSchema, request)),
        (bytes) => fromBinary(RetainResponseSchema, bytes).memoryId,
        create(RetainRequestSchema, { content }),
        (error, principal = "") => (error ? reject(error) : resolve(principal)),
      );
    });
}

function refusal(text: string) {
  return { code: Code.Unauthenticated, message: expect.stringContaining(text) };
}

async function openSocket(url: string, session?: Buffer) {
  const port = Number(new URL(url).port);
  const socket = connect({ host: "127.0.0.1", port, ca: authority.cert, session, ...api });
  onTestFinished(() => void socket.destroy());
  await once(socket, "secureConnect");
  return socket;
}

describe.each([
  ["grpc-js", grpcCaller],
  ["Connect on HTTP/2", connectCaller("2")],
  ["Connect on HTTP/1.1", connectCaller("1.1")],
])("%s", (_, callerAt) => {
  test("is known by a valid certificate, and refused with any other or none", async () => {
    const { url } = await startMutualServer();
    const expired = await makeClientCertificate(authority, API, Date.now() - DAY_MS);
    const lookalike = await makeClientCertificate(await makeAuthority("ours"), API);
    expect(await callerAt(url, api)()).toBe(API);
    await expect(callerAt(url, expired)()).rejects.toMatchObject(refusal("has expired"));
    await expect(callerAt(url, worker)()).rejects.toMatchObject(refusal("is not trusted"));
    await expect(callerAt(url, lookalike)()).rejects.toMatchObject(refusal("is not trusted"));
    await expect(callerAt(url, serverPair)()).rejects.toMatchObject(refusal("is not trusted"));
    await expect(callerAt(url)()).rejects.toMatchObject(refusal("no credentials"));
  });

  test("hears each refusal of a large request", async () => {
    const call = callerAt((await startMutualServer()).url);
    for (const size of [1_000_000, 1_000_000, 1]) {
      await expect(call("x".repeat(size))).rejects.toMatchObject(refusal("no credentials"));
    }
  });

  test("sees no failure across a rotation, in which a withdrawn CA's connection loses access", async () => {
    const intermediate = await makeAuthority("intermediate", other);
    const leaf = await makeClientCertificate(intermediate, WORKER);
    const chained = { ...leaf, cert: leaf.cert + intermediate.cert };
    const { url, files, logged } = await startMutualServer(authority.cert + other.cert);
    const [staying, leaving] = [callerAt(url, chained), callerAt(url, api)];
    expect([await staying(), await leaving()]).toEqual([WORKER, API]);
    let isRotating = true;
    const traffic = Promise.all(
      [staying, staying, () => callerAt(url, worker)()].map(async (call) => {
        while (isRotating) {
          expect(await call()).toBe(WORKER);
        }
      }),
    );

    const renewed = await makeServerCertificate(authority);
    writeFileSync(files.cert_file, renewed.cert);
    await logged("is not the key of the first certificate");
    writeFileSync(files.key_file, renewed.key);
    await logged("Reloaded the server certificate");
    writeFileSync(files.client_ca_file, authority.cert + other.cert.slice(0, 100));
    await logged("is cut short");
    writeFileSync(files.client_ca_file, other.cert);
    await logged("Reloaded the client CA bundle");
    isRotating = false;
    await traffic;

    expect(await staying()).toBe(WORKER);
    await expect(leaving()).rejects.toMatchObject(refusal("no longer trusted"));
    await expect(leaving()).rejects.toMatchObject(refusal("is not trusted"));
    expect((await openSocket(url)).getPeerCertificate().fingerprint256).toBe(
      new X509Certificate(renewed.cert).fingerprint256,
    );
  });

  test("keeps access until its certificate expires on an open connection", async () => {
    let time = Date.now();
    const call = callerAt((await startMutualServer(authority.cert, () => time)).url, api);
    expect(await call()).toBe(API);
    time = Date.parse(new X509Certificate(api.cert).validTo) - 1000;
    expect([await call(), await call(), await call()]).toEqual([API, API, API]);
    time += 2000;
    await expect(call()).rejects.toMatchObject(refusal("has expired"));
  });
});

test("answers probes that have no certificate", async () => {
  const { url } = await startMutualServer();
  const health = createClient(Health, overConnect(url, undefined, "2"));
  await expect(health.check({})).resolves.toMatchObject({ status: 1 });
});

test("resumes no session", async () => {
  const { url } = await startMutualServer();
  const first = await openSocket(url);
  let session: Buffer | undefined;
  first.on("session", (ticket) => {
    session = ticket;
  });
  first.write("GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n");
  expect(String(await once(first, "data"))).toContain("200 OK");
  expect((await openSocket(url, session)).isSessionReused()).toBe(false);
});

test.each([
  ["cert_file", "", "tls.cert_file holds no PEM certificate"],
  ["key_file", "nonsense", "tls.key_file holds no unencrypted PEM private key"],
  ["key_file", api.key, "tls.key_file is not the key"],
  ["client_ca_file", api.key, "tls.client_ca_file holds no PEM certificate"],
] as const)("does not start with a bad %s", async (key, contents, message) => {
  const settings = { ...writeTlsFiles(serverPair, authority.cert), reload_seconds: 1 };
  const logger = createLogger({ level: "error", format: "json", destination: { write() {} } });
  const missing = { ...settings, [key]: `${settings[key]}.missing` };
  await expect(loadTlsCredentials(missing, logger)).rejects.toThrow(`tls.${key} cannot be read`);
  writeFileSync(settings[key], contents);
  await expect(loadTlsCredentials(settings, logger)).rejects.toThrow(message);
});
