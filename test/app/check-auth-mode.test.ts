import { expect, test } from "vitest";
import { checkApiKeyVariable } from "../../src/app/check-auth-mode.js";
import { checkExposure } from "../../src/app/check-exposure.js";
import { loadConfig } from "../../src/config/load-config.js";
import { createLogger } from "../../src/telemetry/logger.js";

const KEY = "a-shared-key-for-tests";
const JWT = { JWT_SECRET: "s".repeat(32), JWT_ISSUER: "issuer", JWT_AUDIENCE: "astrocyte" };
const OIDC = { OIDC_ISSUER: "https://id.example.com", OIDC_AUDIENCE: "astrocyte" };

/** The checks that come before a server opens anything. The names lack their `ASTROCYTE_`. */
async function check(variables: Record<string, string>) {
  const entries = Object.entries(variables).map(([name, value]) => [`ASTROCYTE_${name}`, value]);
  const env = Object.fromEntries(entries);
  const logs: string[] = [];
  const destination = { write: (line: string) => void logs.push(line) };
  const { config, warnings } = loadConfig({ env });
  checkApiKeyVariable(config, env);
  await checkExposure(config, createLogger({ level: "warn", format: "json", destination }));
  return { auth: config.auth, warnings, logs };
}

test.each([
  [{ AUTH_MODE: "dev" }, { mode: "dev" }],
  [{ AUTH_MODE: " API_KEY ", API_KEY: KEY, HOST: "0.0.0.0" }, { shared_key: KEY }],
  [{ AUTH_MODE: "jwt_hs256", ...JWT }, { jwt: { issuer: "issuer" } }],
  [{ AUTH_MODE: "jwt_oidc", ...OIDC, OIDC_ACTOR_TYPE: "agent" }, { oidc: { actor_type: "agent" } }],
  [{ ADMIN_TOKEN: "12345678901234567890" }, { admin_token: "12345678901234567890" }],
])("%j is taken", async (variables, auth) => {
  expect(await check(variables)).toMatchObject({ auth, warnings: [] });
});

test.each([
  [{ AUTH_MODE: "apikey" }, /ASTROCYTE_AUTH_MODE.*must be dev or api_key/],
  [{ AUTH_MODE: "api_key", API_KEY: "" }, /needs ASTROCYTE_API_KEY/],
  [{ AUTH_MODE: "api_key", API_KEY: `${KEY}\n` }, /ASTROCYTE_API_KEY.*no white space/],
  [{ AUTH_MODE: "jwt" }, /needs ASTROCYTE_JWT_/],
  [{ AUTH_MODE: "jwt", JWT_SECRET: JWT.JWT_SECRET }, /issuer is required/],
  [{ AUTH_MODE: "jwt_oidc" }, /needs ASTROCYTE_OIDC_/],
  [{ AUTH_MODE: "jwt_oidc", ...OIDC, ...JWT }, /rules out ASTROCYTE_JWT_/],
  [{ AUTH_MODE: "dev", ...JWT }, /rules out ASTROCYTE_JWT_/],
  [{ AUTH_MODE: "dev", HOST: "0.0.0.0", DEPLOYMENT__ALLOW_UNAUTHENTICATED: "true" }, /loopback/],
  [{ ALLOW_DEV_AUTH: "1", HOST: "0.0.0.0" }, /With no authentication/],
  [{ ADMIN_TOKEN: KEY, HOST: "0.0.0.0" }, /With no authentication/],
  [{ API_KEY: KEY }, /would ask for no key/],
  [{ AUTH_MODE: "api_key", API_KEY: KEY, ADMIN_TOKEN: KEY }, /must differ/],
  [{ AUTH_MOD: "api_key" }, /guards nothing. Did you mean ASTROCYTE_AUTH_MODE/],
  [{ JWT_SECRETS: KEY }, /guards nothing/],
])("%j stops the start", async (variables, message) => {
  await expect(check(variables)).rejects.toThrow(message);
});

test.each([
  { ...JWT, API_KEY: KEY },
  { AUTH_MODE: "api_key", AUTH__API_KEYS__ENABLED: "true", API_KEY: "astk_issued" },
])("the command line's own credential does not become a shared key: %j", async (variables) => {
  expect((await check(variables)).auth.shared_key).toBeUndefined();
});

test("a short key draws a warning", async () => {
  const { logs } = await check({ AUTH_MODE: "api_key", API_KEY: "short" });
  expect(logs.join()).toContain("could be guessed");
});
