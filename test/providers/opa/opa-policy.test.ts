import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import { describe, expect, it, onTestFinished } from "vitest";
import { chooseAccessPolicy } from "../../../src/app/access-policy.js";
import { createPlugins } from "../../../src/app/plugins.js";
import { parseConfig } from "../../../src/config/schema.js";
import { createLogger } from "../../../src/telemetry/logger.js";
import { outbound } from "../../support/outbound.js";

const QUESTION = {
  principal: "ann",
  bankId: "b",
  permission: "read",
  operation: "Recall",
} as const;
const logger = createLogger({ level: "error", format: "json", destination: { write() {} } });

async function policyWith(policy_provider_config: object) {
  const access_control = { enabled: true, policy_provider: "opa", policy_provider_config };
  const config = parseConfig({ access_control });
  const plugins = createPlugins(config, logger);
  const policy =
    (await chooseAccessPolicy(config, outbound, plugins, logger)) ?? expect.unreachable();
  return () => policy.check(QUESTION, new AbortController().signal);
}

async function askFake(listener: RequestListener, options = {}) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  const address = server.address();
  const base_url = `http://127.0.0.1:${typeof address === "object" ? address?.port : ""}`;
  return policyWith({ base_url, timeout_seconds: 60, ...options });
}

describe("the OPA policy", () => {
  it.each([
    ['{"result": true}', true],
    ['{"result": {"allow": true, "reason": 7}}', true],
    ['{"result": false}', false],
    ['{"result": {}}', false],
    ["{}", false],
  ])("reads %s as %s", async (body, isAllowed) => {
    const check = await askFake((_, response) => response.end(body));
    expect(await check()).toMatchObject({ isAllowed });
  });

  it.each([
    [200, '{"result": "true"}'],
    [200, '{"result": 1}'],
    [200, '{"result": [true]}'],
    [200, '{"result": null}'],
    [200, '{"result": {"allow": "yes"}}'],
    [200, "true"],
    [200, "<html>"],
    [307, '{"result": true}'],
    [500, '{"result": true}'],
  ])("gives no decision on status %i with %s", async (status, body) => {
    const check = await askFake((_, response) =>
      response.writeHead(status, { location: "/" }).end(body),
    );
    await expect(check()).rejects.toThrow("OPA");
  });

  it("gives no decision on an answer that is too long", async () => {
    const check = await askFake((_, response) =>
      response.end(`{"result": true}${" ".repeat(2e6)}`),
    );
    await expect(check()).rejects.toThrow("longer than");
  });

  it("gives up on an answer that stalls", async () => {
    const check = await askFake((_, response) => response.write("{"), { timeout_seconds: 0.05 });
    await expect(check()).rejects.toThrow("No answer within");
  });

  it("is no longer asked once it keeps failing", async () => {
    let asked = 0;
    const check = await askFake((request) => {
      asked++;
      request.socket.destroy();
    });
    for (let attempt = 0; attempt < 8; attempt++) {
      await expect(check()).rejects.toThrow();
    }
    expect(asked).toBe(5);
  });

  it("names a setting that is missing", async () => {
    await expect(policyWith({})).rejects.toThrow("access_control.policy_provider_config.base_url");
  });
});
