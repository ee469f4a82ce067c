import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { TEST_AUTH, tokenFor } from "../../support/principals.js";
import { startTestService, type TestService } from "../../support/service.js";
import { callRest } from "./rest-client.js";

const SHARED_KEY = "a-shared-key-for-tests";
const ADMIN_TOKEN = "an-admin-token-for-tests";

const keyFor = (principal: string) => ({
  "x-api-key": SHARED_KEY,
  "x-astrocyte-principal": principal,
});

let service: TestService;

async function statusOf(name: string, body: object, headers: object) {
  return (await callRest(service.url, name, body, headers)).status;
}

const recall = (bank_id: string, headers: object) =>
  statusOf("recall", { bank_id, query: "tea" }, headers);

async function listBanks(headers: object) {
  const response = await fetch(`${service.url}/astrocyte.v1.AdminService/ListBanks`, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: "{}",
  });
  return response.status;
}

describe("with access control", () => {
  beforeAll(async () => {
    const access_grants = [
      { principal: "service:shared-key", bank_id: "team-*", permissions: ["read", "write"] },
      { principal: "user:ada", bank_id: "team-a", permissions: ["read", "write"] },
      { principal: "root", bank_id: "*", permissions: ["read", "write", "forget", "admin"] },
    ];
    const auth = { ...TEST_AUTH, shared_key: SHARED_KEY, admin_token: ADMIN_TOKEN };
    const access_control = { enabled: true, default_policy: "deny" };
    service = await startTestService({ config: { auth, access_control, access_grants } });
  });

  afterAll(() => service.close());

  test.each([
    {},
    { "x-astrocyte-principal": "root" },
    { "x-api-key": SHARED_KEY },
    { ...keyFor("user:ada"), "x-api-key": "wrong" },
    { ...keyFor("user:ada"), "x-admin-token": "wrong" },
    { ...keyFor("user:ada"), "x-astrocyte-on-behalf-of": "root" },
    { authorization: "Bearer nonsense" },
  ])("%j is 401", async (headers) => {
    expect(await recall("team-a", headers)).toBe(401);
  });

  test.each([
    ["retain", { content: "Tea." }],
    ["recall", { query: "tea" }],
    ["reflect", { query: "tea" }],
    ["history", { query: "tea", as_of: "2024-01-01" }],
    ["forget", { tags: ["a"] }],
    ["feedback", { recall_id: "r", helpful_ids: ["m"] }],
  ])("%s on another's bank is 403", async (name, body) => {
    expect(await statusOf(name, { bank_id: "team-b", ...body }, keyFor("user:ada"))).toBe(403);
  });

  test("a claimed principal gives no more than the shared key has", async () => {
    expect(await recall("team-a", keyFor("user:ada"))).toBe(200);
    expect(await recall("team-b", keyFor("root"))).toBe(200);
    expect(await recall("private", keyFor("root"))).toBe(403);
    expect(await listBanks(keyFor("root"))).toBe(403);
    expect(await recall("team-a", keyFor("system:admin-token"))).toBe(400);
  });

  test("a claimed principal gives no more than a JWT has", async () => {
    const ada = { authorization: `Bearer ${await tokenFor("user:ada")}`, "x-api-key": "" };
    expect(await recall("team-a", { ...ada, "x-astrocyte-principal": "user:ada" })).toBe(200);
    expect(await recall("team-b", { ...ada, "x-astrocyte-principal": "root" })).toBe(403);
    expect(await recall("team-a", { ...ada, "x-astrocyte-principal": "user:bob" })).toBe(403);
  });

  test("the admin token administers, and does not recall", async () => {
    expect(await listBanks({ "x-admin-token": ADMIN_TOKEN })).toBe(200);
    expect(await listBanks({ authorization: `Bearer ${ADMIN_TOKEN}` })).toBe(200);
    expect(await recall("team-a", { "x-admin-token": ADMIN_TOKEN })).toBe(403);
  });

  test("the document needs no credentials, and no secret is logged", async () => {
    expect((await fetch(`${service.url}/openapi.json`)).status).toBe(200);
    expect(service.logs.join()).not.toMatch(new RegExp(`${SHARED_KEY}|${ADMIN_TOKEN}`));
  });
});

test.each([
  ["dev", {}, { "x-astrocyte-principal": "user:ada" }],
  ["api_key", { shared_key: SHARED_KEY }, keyFor("user:ada")],
])("in the mode %s, with no grants, only the admin token administers", async (mode, keys, user) => {
  const auth = { mode, admin_token: ADMIN_TOKEN, ...keys };
  service = await startTestService({ config: { auth } });
  try {
    expect(await recall("any", user)).toBe(200);
    expect(await listBanks(user)).toBe(403);
    expect(await listBanks({ ...user, "x-admin-token": ADMIN_TOKEN })).toBe(200);
  } finally {
    await service.close();
  }
});
