import { describe, expect, it } from "vitest";
import { chooseOutbound } from "../../src/app/outbound.js";
import { createPlugins } from "../../src/app/plugins.js";
import { parseConfig } from "../../src/config/schema.js";
import { checkSettings } from "../../src/outbound/check-settings.js";
import { NO_SETTINGS } from "../../src/outbound/create-outbound.js";
import { type Environment, readEnvironment } from "../../src/outbound/environment.js";
import { planRoutes } from "../../src/outbound/route-plan.js";
import type { TransportSettings } from "../../src/spi/outbound.js";
import { authority, errorOf, recordLog, writeFile } from "./fixture.js";

const PROXY = "http://proxy.test:3128";
const BOTH = { HTTP_PROXY: PROXY, HTTPS_PROXY: PROXY };

function proxyFor(url: string, env: Environment, settings: Partial<TransportSettings> = {}) {
  const ambient = readEnvironment(env, recordLog().logger);
  const plan = planRoutes(checkSettings({ ...NO_SETTINGS, ...settings }), ambient, false);
  return plan.proxyFor(new URL(url))?.origin;
}

describe("choosing a proxy", () => {
  it.each<[string, Environment, string | undefined]>([
    ["https://a.test", { HTTPS_PROXY: PROXY }, PROXY],
    ["https://a.test", { HTTP_PROXY: PROXY }, undefined],
    ["http://a.test", { HTTPS_PROXY: PROXY }, undefined],
    ["http://a.test", { http_proxy: "proxy.test:3128" }, PROXY],
    ["https://a.test", { https_proxy: `${PROXY}/`, HTTPS_PROXY: "http://other.test" }, PROXY],
    ["https://a.test", { https_proxy: " ", HTTPS_PROXY: PROXY }, PROXY],
    ["https://a.test", { ...BOTH, no_proxy: "a.test" }, undefined],
    ["http://localhost:11434", BOTH, undefined],
    ["http://127.0.0.2", BOTH, undefined],
    ["https://[::1]", BOTH, undefined],
    ["https://localhost.test", BOTH, PROXY],
  ])("for %s with %j", (url, env, expected) => {
    expect(proxyFor(url, env)).toBe(expected);
  });

  it.each([
    ["*", "https://a.test", true],
    ["b.test, A.TEST", "https://api.a.test", true],
    [".a.test", "https://a.test.", true],
    ["*.a.test", "https://api.a.test", true],
    ["a.test", "https://nota.test", false],
    ["a.test", "https://a.test.example", false],
    ["a.test:443", "https://a.test", true],
    ["a.test:443", "http://a.test", false],
    ["192.0.2.0/24", "http://192.0.2.7:6333", true],
    ["192.0.2.0/25", "http://192.0.2.200", false],
    ["2001:db8::1", "http://[2001:db8:0::1]", true],
    ["[2001:db8::1]:81", "http://[2001:db8::1]", false],
    ["192.0.2.0/99,<local>,a.test", "https://a.test", true],
  ])("with NO_PROXY=%s, for %s", (NO_PROXY, url, isDirect) => {
    expect(proxyFor(url, { ...BOTH, NO_PROXY })).toBe(isDirect ? undefined : PROXY);
  });

  it("lets each setting replace its own variable, and no other", () => {
    const env = { ...BOTH, NO_PROXY: "a.test" };
    const proxyUrl = "https://gateway.test";
    expect(proxyFor("http://b.test", env, { proxyUrl })).toBe(proxyUrl);
    expect(proxyFor("http://a.test", env, { proxyUrl })).toBeUndefined();
    expect(proxyFor("http://a.test", env, { noProxy: ["b.test"] })).toBe(PROXY);
  });
});

async function start(outbound_transport: object) {
  const config = parseConfig({ outbound_transport });
  const { logger } = recordLog();
  return chooseOutbound(config, createPlugins(config, logger), logger);
}

it.each<[object, string]>([
  [{ proxy_url: "socks5://me:hunter2@proxy.test" }, "proxy_url must be an http"],
  [{ proxy_url: "http://hunter2:1/x@proxy.test" }, "proxy_url must be an http"],
  [{ proxy_password: "hunter2" }, "proxy_password needs proxy_username"],
  [{ proxy_url: "http://me:hunter2@proxy.test", proxy_username: "me" }, "proxy_url takes"],
  [{ headers: { "x-key": "hunter2" } }, "header_hosts must name"],
  [{ header_hosts: ["*"] }, "header_hosts has no effect"],
  [{ headers: { a: "b" }, header_hosts: ["https://hunter2@a.test"] }, "header_hosts[0] must be"],
  [{ headers: { Host: "a" }, header_hosts: ["*"] }, "headers may not set host"],
  [{ headers: { "Proxy-Authorization": "hunter2" }, header_hosts: ["*"] }, "headers would show"],
  [{ proxy_headers: { "x-key": "hunter2\r\nx: y" } }, "proxy_headers must give x-key one line"],
  [{ proxy_headers: { "x-key: hunter2": "" } }, "proxy_headers has a key"],
  [{ proxy_headers: { a: "hunter2", A: "hunter2" } }, "proxy_headers sets a twice"],
  [{ ca_file: "/absent.pem" }, "ca_file cannot be read"],
  [{ provider: "plugin", proxy_url: PROXY }, "proxy_url cannot be set beside provider"],
  [{ provider: "plugin" }, "config.address is required"],
  [{ provider: "onecli" }, "provider must be plugin or a module"],
  [{ config: { api_key: "hunter2" } }, "config has no effect"],
])("refuses to start with %j", async (block, problem) => {
  const { name, message } = await errorOf(start(block));
  expect(name).toBe("StartupError");
  expect(message).toContain(`outbound_transport.${problem}`);
  expect(message).not.toContain("hunter2");
});

it("refuses a bundle that holds a key in place of a certificate, or is cut short", async () => {
  await expect(start({ ca_file: writeFile(authority.key) })).rejects.toThrow("no PEM certificate");
  const cut = `${authority.cert}\n${authority.cert.slice(0, 200)}`;
  await expect(start({ ca_file: writeFile(cut) })).rejects.toThrow("ca_file is cut short");
});
