import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { generateKey } from "../../src/access/authentication/tokens/api-key-secret.js";
import { refuseIfWider } from "../../src/admin/api-keys/check-scope.js";
import { createClock } from "../support/clock.js";
import { failureOf } from "../support/failure.js";
import { clientsAs, clientsWithKey, TEST_AUTH } from "../support/principals.js";
import { startTestService, type TestService } from "../support/service.js";

describe("API keys", () => {
  const clock = createClock();
  const rootKey = generateKey();
  let service: TestService;
  let admin: ReturnType<typeof clientsWithKey>["admin"];

  const listWith = (secret: string, bankId = "north") =>
    clientsWithKey(service.url, secret).memory.listMemories({ bankId });

  beforeAll(async () => {
    const keys = [{ sha256: rootKey.sha256, principal: "root" }];
    const config = {
      auth: { ...TEST_AUTH, api_keys: { enabled: true, keys } },
      access_control: { enabled: true, default_policy: "deny" },
      access_grants: [
        { principal: "root", bank_id: "*", permissions: ["*"] },
        { principal: "ana", bank_id: "north", permissions: ["read"] },
      ],
    };
    service = await startTestService({ config, now: clock.now });
    admin = clientsWithKey(service.url, rootKey.secret).admin;
  });
  afterAll(() => service.close());

  it("act as their principal, in either header, until they are revoked", async () => {
    const { key, secret } = await admin.createApiKey({ principal: "ana" });
    await listWith(secret);
    const headers = { authorization: `Bearer ${secret}` };
    await clientsAs(service.url, undefined).memory.listMemories({ bankId: "north" }, { headers });
    expect((await failureOf(listWith(secret, "south"))).code).toBe("permission_denied");

    const revoked = await admin.revokeApiKey({ keyId: key?.keyId });
    expect(await failureOf(listWith(secret))).toMatchObject({
      code: "unauthenticated",
      message: "the API key has been revoked",
    });
    expect(await admin.revokeApiKey({ keyId: key?.keyId })).toEqual(revoked);
    expect((await failureOf(admin.revokeApiKey({ keyId: "none" }))).code).toBe("not_found");
  });

  it("expire", async () => {
    const expiresAt = timestampFromMs(clock.now() + 60_000);
    const { secret } = await admin.createApiKey({ principal: "ana", expiresAt });
    await listWith(secret);
    clock.advance(60_000);
    expect((await failureOf(listWith(secret))).message).toBe("the API key has expired");
  });

  it("are refused with a wrong secret, or beside another credential", async () => {
    const { secret } = await admin.createApiKey({ principal: "ana" });
    const wrong = `${secret.slice(0, -64)}${"0".repeat(64)}`;
    expect((await failureOf(listWith(wrong))).message).toBe("the API key is not known");
    expect((await failureOf(listWith("x"))).message).toBe("the API key is malformed");
    const both = clientsAs(service.url, "root").admin.listApiKeys(
      {},
      { headers: { "x-api-key": secret } },
    );
    expect((await failureOf(both)).message).toContain("not both");
  });

  it("keep to their scope, and cannot make a wider key", async () => {
    const banked = await admin.createApiKey({ principal: "root", banks: ["n*"] });
    await listWith(banked.secret);
    expect((await failureOf(listWith(banked.secret, "south"))).code).toBe("permission_denied");

    const limited = await admin.createApiKey({ principal: "root", permissions: ["admin"] });
    for (const { secret } of [banked, limited]) {
      const wider = clientsWithKey(service.url, secret).admin.createApiKey({ principal: "root" });
      expect((await failureOf(wider)).code).toBe("permission_denied");
    }
    const same = { principal: "root", permissions: ["admin"] };
    await clientsWithKey(service.url, limited.secret).admin.createApiKey(same);
  });

  it("are listed by principal, a page at a time", async () => {
    const principal = "o'neil";
    const made = await Promise.all([1, 2, 3].map(() => admin.createApiKey({ principal })));
    const first = await admin.listApiKeys({ principal, pageSize: 2 });
    const rest = await admin.listApiKeys({ principal, pageToken: first.nextPageToken });
    expect([...first.keys, ...rest.keys].map(({ keyId }) => keyId)).toEqual(
      made.map(({ key }) => key?.keyId).sort(),
    );
  });

  it.each([
    [{ principal: "" }, "principal"],
    [{ principal: "system:jobs" }, "principal"],
    [{ banks: ["a b"] }, "banks[0]"],
    [{ permissions: ["own"] }, "permissions"],
    [{ expiresAt: timestampFromMs(0) }, "expires_at"],
  ])("are not made from a bad request %#", async (fields, field) => {
    const failure = await failureOf(admin.createApiKey({ principal: "ana", ...fields }));
    expect(failure).toMatchObject({ code: "invalid_argument", field });
  });

  it("leave no secret in the database or the log", async () => {
    const { key, secret } = await admin.createApiKey({ principal: "ana" });
    await listWith(secret);
    await admin.revokeApiKey({ keyId: key?.keyId });
    await failureOf(listWith(secret));
    const stored = Buffer.concat(
      readdirSync(service.dataDir, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => readFileSync(join(entry.parentPath, entry.name))),
    );
    expect(stored.includes(key?.keyId ?? "no id")).toBe(true);
    for (const random of [secret, rootKey.secret].map((each) => each.slice(-64))) {
      expect(stored.includes(random) || stored.includes(random, "hex")).toBe(false);
      expect(service.logs.join("")).not.toContain(random);
    }
  });

  it("cannot be made while they are off", async () => {
    const plain = await startTestService();
    const call = clientsAs(plain.url, undefined).admin.createApiKey({ principal: "ana" });
    const failure = await failureOf(call).finally(() => plain.close());
    expect(failure.reason).toBe("NOT_CONFIGURED");
  });
});

it("compares a new key's bank patterns with those of its maker", () => {
  const under = (banks: string[]) => () =>
    refuseIfWider({ banks, permissions: [] }, { banks: ["team-*"], permissions: [] });
  expect(under(["team-a", "team-b*"])).not.toThrow();
  for (const banks of [[], ["*"], ["team*"], ["team-a", "other"]]) {
    expect(under(banks)).toThrow("beyond");
  }
});
