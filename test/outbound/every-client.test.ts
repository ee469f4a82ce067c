import { readFileSync, rmSync } from "node:fs";
import { request as forward, type RequestListener } from "node:http";
import { join } from "node:path";
import { inspect } from "node:util";
import { exportJWK, generateKeyPair, SignJWT } from "jose";
import { expect, it, onTestFinished, vi } from "vitest";
import { DEFAULT_MODEL } from "../../src/providers/onnx/default-model.js";
import { makeClientCertificate } from "../support/certificates.js";
import { modelFolder } from "../support/model.js";
import { startOpenaiServer } from "../support/openai-server.js";
import { startProxy, startSite } from "../support/proxy.js";
import { makeFolder, startTestService } from "../support/service.js";
import { authority, errorOf, serverTls, writeFile } from "./fixture.js";

const SECRETS = {
  password: "proxy-hunter2",
  proxy: "tenant-hunter2",
  gateway: "gateway-hunter2",
  key: "sk-hunter2",
};
const { signal } = new AbortController();
const signer = await generateKeyPair("ES256");

const json =
  (body: object): RequestListener =>
  (_, reply) =>
    reply.end(JSON.stringify(body));

/** One HTTPS server for each client, all under a private authority. Qdrant's wants a certificate. */
async function startSites() {
  const openai = await startOpenaiServer();
  onTestFinished(() => openai.close());
  const toOpenai: RequestListener = (incoming, reply) => {
    const { method, headers } = incoming;
    incoming.pipe(
      forward(openai.origin + incoming.url, { method, headers }, (answer) =>
        answer.pipe(reply.writeHead(answer.statusCode ?? 502, answer.headers)),
      ),
    );
  };
  const demanding = { ...serverTls, ca: authority.cert, requestCert: true };
  return {
    llm: await startSite(toOpenai, serverTls),
    embedder: await startSite(toOpenai, serverTls),
    qdrant: await startSite(json({ result: { collections: [] } }), demanding),
    opa: await startSite(json({ result: true }), serverTls),
    issuer: await startSite(json({ keys: [await exportJWK(signer.publicKey)] }), serverTls),
  };
}

async function startBehindProxy(password: string) {
  const sites = await startSites();
  const proxy = await startProxy({ credentials: `me:${SECRETS.password}` });
  const client = await makeClientCertificate(authority, "spiffe://test/server");
  const endpoint = { api_key: SECRETS.key, model: "model", max_retries: 0 };
  const tls = { cert_file: writeFile(client.cert), key_file: writeFile(client.key) };
  const issuer = sites.issuer.url;
  const service = await startTestService({
    config: {
      outbound_transport: {
        proxy_url: proxy.url,
        proxy_username: "me",
        proxy_password: password,
        proxy_headers: { "Proxy-Tenant": SECRETS.proxy },
        proxy_loopback: true,
        no_proxy: ["direct.test"],
        ca_file: writeFile(authority.cert),
        headers: { "X-Gateway": SECRETS.gateway },
        header_hosts: [sites.llm.host, sites.qdrant.host],
      },
      derivation: { extract: false },
      llm_provider: "openai",
      llm_provider_config: { ...endpoint, api_base: `${sites.llm.url}/v1` },
      embedding_provider: "openai",
      embedding_provider_config: { ...endpoint, api_base: `${sites.embedder.url}/v1` },
      vector_store: "qdrant",
      vector_store_config: { url: sites.qdrant.url, api_key: SECRETS.key, tls },
      auth: { oidc: { issuer, audience: "astrocyte", jwks_url: `${issuer}/keys` } },
      access_control: {
        enabled: true,
        policy_provider: "opa",
        policy_provider_config: {
          base_url: sites.opa.url,
          token: SECRETS.key,
          timeout_seconds: 60,
        },
      },
      escalation: { max_retries: 0, circuit_breaker: { failure_threshold: 1000 } },
    },
  });
  onTestFinished(() => service.close());
  const token = await new SignJWT({ sub: "ada", iss: issuer, aud: "astrocyte" })
    .setProtectedHeader({ alg: "ES256" })
    .setExpirationTime("1h")
    .sign(signer.privateKey);
  const { llm, embedder, vectors, accessPolicy } = service.providers;
  const question = {
    principal: "user:ada",
    bankId: "bank",
    permission: "read",
    operation: "Recall",
  } as const;
  const calls = {
    llm: async () => {
      const prompt = { messages: [{ role: "user", content: "Well?" }], maxTokens: 9 } as const;
      for await (const _ of llm?.complete(prompt, signal) ?? []) {
        // Only its end matters.
      }
    },
    embedder: () => embedder.prepare(signal),
    qdrant: () => vectors.remove("bank", ["id"], signal),
    opa: async () => accessPolicy?.check(question, signal),
    issuer: () =>
      service.client.listMemories(
        { bankId: "bank" },
        { headers: { authorization: `Bearer ${token}` } },
      ),
  };
  return { sites, proxy, service, calls };
}

it("sends the LLM, the embedder, Qdrant, OPA and key sets through the configured proxy", async () => {
  const { sites, proxy, service, calls } = await startBehindProxy(SECRETS.password);
  for (const call of Object.values(calls)) {
    await call();
  }
  const tunnels = Object.values(sites).map(({ host }) => `CONNECT ${host}`);
  expect(new Set(proxy.seen.map(({ line }) => line))).toEqual(new Set(tunnels));
  for (const [name, { seen }] of Object.entries(sites)) {
    const expected = ["llm", "qdrant"].includes(name) ? SECRETS.gateway : undefined;
    expect(new Set(seen.map(({ headers }) => headers["x-gateway"])), name).toEqual(
      new Set([expected]),
    );
    expect(JSON.stringify(seen)).not.toContain("proxy-");
  }
  expect(JSON.stringify(proxy.seen)).not.toMatch(new RegExp(`${SECRETS.gateway}|${SECRETS.key}`));
  expect(service.logs.join("")).not.toContain("hunter2");
});

it("tells of a refused password for each of them, and shows no secret", async () => {
  const { sites, service, calls } = await startBehindProxy("wrong-hunter2");
  const errors: Error[] = [];
  for (const [name, call] of Object.entries(calls)) {
    const error = await errorOf(call());
    const issuerLog = service.logs.find((line) => line.includes("issuer's keys"));
    expect(name === "issuer" ? issuerLog : inspect(error, { depth: 10 }), name).toMatch(
      /answered[ _]407/i,
    );
    errors.push(error);
  }
  const shown = inspect(errors, { depth: 10 }) + service.logs.join("");
  expect(shown).not.toContain("hunter2");
  expect(shown).not.toContain(btoa("me:wrong-hunter2"));
  expect(Object.values(sites).flatMap(({ seen }) => seen)).toEqual([]);
});

it("downloads the model by HTTPS_PROXY and SSL_CERT_FILE", async () => {
  const source = await modelFolder();
  const mirror = await startSite((request, reply) => {
    reply.end(readFileSync(join(source, request.url?.split("/resolve/main/")[1] ?? "")));
  }, serverTls);
  const proxy = await startProxy({ credentials: `me:${SECRETS.password}` });
  const cache = makeFolder();
  vi.stubEnv("HF_ENDPOINT", mirror.url);
  vi.stubEnv("https_proxy", `http://me:${SECRETS.password}@${proxy.host}`);
  vi.stubEnv("no_proxy", "direct.test");
  vi.stubEnv("SSL_CERT_FILE", writeFile(authority.cert));
  onTestFinished(() => {
    vi.unstubAllEnvs();
    rmSync(cache, { recursive: true });
  });
  const service = await startTestService({
    config: {
      outbound_transport: { proxy_loopback: true },
      embedding_provider_config: { cache_dir: cache, workers: 1 },
    },
  });
  onTestFinished(() => service.close());
  expect((await service.providers.embedder.prepare(signal)).dimensions).toBe(384);
  expect(mirror.seen.at(-1)?.line).toContain(DEFAULT_MODEL.weights.path);
  expect(new Set(proxy.seen.map(({ line }) => line))).toEqual(new Set([`CONNECT ${mirror.host}`]));
  expect(service.logs.join("")).not.toContain("hunter2");
});
