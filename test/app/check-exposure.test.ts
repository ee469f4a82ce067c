import { expect, test } from "vitest";
import { checkExposure } from "../../src/app/check-exposure.js";
import { loadConfig } from "../../src/config/load-config.js";
import { parseConfig } from "../../src/config/schema.js";
import { createLogger } from "../../src/telemetry/logger.js";

const KEYS = { api_keys: { enabled: true } };

/** Resolves to what was logged. */
async function check(settings: object): Promise<string> {
  const logs: string[] = [];
  const destination = { write: (line: string) => logs.push(line) };
  await checkExposure(
    parseConfig(settings),
    createLogger({ level: "info", format: "json", destination }),
  );
  return logs.join("");
}

test.each([
  [{ deployment: { host: "0.0.0.0" } }, "--allow-unauthenticated"],
  [
    { deployment: { host: "::" }, tls: { cert_file: "a", key_file: "b" } },
    "--allow-unauthenticated",
  ],
  [{ access_control: { enabled: true } }, "access_control.enabled needs authentication"],
  [{ deployment: { allow_unauthenticated: true }, auth: KEYS }, "has no effect"],
  [{ auth: { mtls: { principal_rules: [{ source: "cn" }] } } }, "principal_rules has no effect"],
  [{ auth: { mtls: { principal_rules: [{ source: "cn", principal: "$1" }] } } }, "names a capture"],
  [
    { auth: { mtls: { principal_rules: [{ source: "cn", pattern: "a)(b" }] } } },
    "regular expression",
  ],
  [{ auth: { trusted_proxies: { principals: ["cn:envoy"] } } }, "principals has no effect"],
  [{ auth: { trusted_proxies: { addresses: ["10.0.0.0/33"] } } }, "must be an IP address"],
  [{ deployment: { cors_origins: ["*"] } }, "must be an origin"],
])("refuses to start with %j", async (settings, message) => {
  await expect(check(settings)).rejects.toThrow(message);
});

test.each(["127.0.0.1", "::1", "localhost"])("serves %s with no ado", async (host) => {
  expect(await check({ deployment: { host } })).toBe("");
});

test("warns of what is left open", async () => {
  const deployment = { host: "0.0.0.0", allow_unauthenticated: true };
  expect(await check({ deployment })).toContain("anyone who can reach 0.0.0.0");
  expect(await check({ auth: KEYS })).toContain("every authenticated caller may do everything");
});

test("takes the edge limit from its variable, and passes over the clients' variables", () => {
  const names = ["CA", "CERT", "KEY", "TOKEN", "API_KEY", "ON_BEHALF_OF"];
  const clientVariables = Object.fromEntries(names.map((name) => [`ASTROCYTE_${name}`, "x"]));
  const env = { ...clientVariables, ASTROCYTE_RATE_LIMIT_PER_SECOND: "2.5" };
  const { config, warnings } = loadConfig({ env });
  expect(config.deployment.rate_limit_per_second).toBe(2.5);
  expect(warnings).toEqual([]);
});
