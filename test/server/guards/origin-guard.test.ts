import { once } from "node:events";
import { type IncomingMessage, request } from "node:http";
import { createClient } from "@connectrpc/connect";
import { expect, test } from "vitest";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { MemoryService } from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { parseConfig } from "../../../src/config/schema.js";
import { createHostMatcher } from "../../../src/server/guards/known-hosts.js";
import { failureOf, startScriptedServer, TRANSPORTS } from "../scripted-server.js";

const RETAIN = "/astrocyte.v1.MemoryService/Retain";
const APP = "https://app.example.org";
const { deployment: guards } = parseConfig({
  deployment: { cors_origins: [APP], allowed_hosts: ["*.example.org"] },
});

async function send(url: string, headers: object, method = "POST"): Promise<IncomingMessage> {
  const sent = request(url, {
    method,
    headers: { "content-type": "application/json", ...headers },
  });
  const [response] = await once(sent.end(method === "POST" ? "{}" : undefined), "response");
  return response.resume();
}

test.each([
  [{ host: "localhost:1" }, 200],
  [{ host: "[::1]:1" }, 200],
  [{ host: "Memory.example.org" }, 200],
  [{ origin: APP }, 200],
  [{ host: "rebound.test" }, 403],
  [{ host: "localhost.rebound.test" }, 403],
  [{ host: "notexample.org" }, 403],
  [{ origin: "null" }, 403],
  [{ origin: "http://localhost:3000" }, 403],
  [{ origin: "https://other.test", "content-type": "text/plain" }, 403],
])("answers %j with %i", async (headers, status) => {
  const server = await startScriptedServer({}, { guards });
  expect((await send(server.url + RETAIN, headers)).statusCode).toBe(status);
  expect(server.retained).toHaveLength(status === 200 ? 1 : 0);
});

test.each(TRANSPORTS)("%s hears why, even with authentication on", async (_, createTransport) => {
  const authenticator = { isRequired: true, authenticate: async () => ({ principal: "user:ada" }) };
  const { url } = await startScriptedServer({}, { authenticator });
  const client = createClient(MemoryService, createTransport({ baseUrl: url }));
  const { detail } = await failureOf(client.retain({}, { headers: { origin: APP } }));
  expect(detail?.reason).toBe(ErrorReason.FOREIGN_ORIGIN);
});

test("guards every path but the probes", async () => {
  const { url } = await startScriptedServer();
  const headers = { host: "rebound.test", origin: "http://rebound.test" };
  expect((await send(`${url}/healthz`, headers, "GET")).statusCode).toBe(200);
  expect((await send(`${url}/grpc.health.v1.Health/Check`, headers)).statusCode).toBe(200);
  expect((await send(`${url}/elsewhere`, headers, "GET")).statusCode).toBe(403);
});

test("answers the preflight of a listed origin only", async () => {
  const { url } = await startScriptedServer({}, { guards });
  const preflight = (origin: string) =>
    send(url + RETAIN, { origin, "access-control-request-headers": "authorization" }, "OPTIONS");
  expect(await preflight(APP)).toMatchObject({
    statusCode: 204,
    headers: {
      "access-control-allow-origin": APP,
      "access-control-allow-methods": "POST",
      "access-control-allow-headers": "authorization",
    },
  });
  const refused = await preflight("https://other.test");
  expect(refused.statusCode).toBe(403);
  expect(refused.headers).not.toHaveProperty("access-control-allow-origin");
});

test("knows the names of private networks only beyond loopback", () => {
  const names = ["astrocyte", "astrocyte.shop.svc.cluster.local", "rebound.test"];
  expect(names.map(createHostMatcher("0.0.0.0", []))).toEqual([true, true, false]);
  expect(names.map(createHostMatcher("127.0.0.1", []))).toEqual([false, false, false]);
});
