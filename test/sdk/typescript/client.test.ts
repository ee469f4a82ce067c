import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SignJWT } from "jose";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { stringify } from "yaml";
import { AstrocyteError, Code, connect, ErrorReason } from "../../../sdk/typescript/src/index.js";
import { modelFolder } from "../../support/model.js";
import { type ServerProcess, spawnServer } from "../../support/server-process.js";
import { collect, connectForTest, errorOf } from "./scripted-service.js";

const SECRET = "a secret of at least thirty-two bytes";
const ROOT_TOKEN = await tokenFor("root");

function tokenFor(subject: string): Promise<string> {
  return new SignJWT({ sub: subject, iss: "tests", aud: "astrocyte" })
    .setProtectedHeader({ alg: "HS256" })
    .setExpirationTime("1h")
    .sign(Buffer.from(SECRET));
}

const folder = mkdtempSync(join(tmpdir(), "astrocyte-sdk-"));
let server: ServerProcess;
const asRoot = () => connectForTest(server.url, { token: ROOT_TOKEN });

beforeAll(async () => {
  await modelFolder();
  const config = {
    auth: {
      jwt: { secret: SECRET, issuer: "tests", audience: "astrocyte" },
      api_keys: { enabled: true },
    },
    access_control: { enabled: true, default_policy: "deny" },
    access_grants: [
      { bank_id: "*", principal: "root", permissions: ["*"] },
      { bank_id: "notes", principal: "user:zoë-李", permissions: ["read"] },
    ],
  };
  writeFileSync(join(folder, "astrocyte.yaml"), stringify(config));
  server = await spawnServer({ args: ["--config", join(folder, "astrocyte.yaml")] });
});

afterAll(async () => {
  await server.stop();
  rmSync(folder, { recursive: true });
});

describe("the TypeScript client's credentials", () => {
  const question = { bankId: "notes", query: "anything" };

  it("can be an API key", async () => {
    const { secret } = await asRoot().admin.createApiKey({ principal: "user:zoë-李" });
    const client = connectForTest(server.url, { apiKey: secret });
    expect((await client.recall(question)).hits).toEqual([]);
    expect(await errorOf(client.admin.listBanks())).toMatchObject({ code: Code.PermissionDenied });
  });

  it("can be a function that gives the present token", async () => {
    const tokens = ["stale", ROOT_TOKEN];
    const client = connectForTest(server.url, { token: async () => tokens.shift() ?? "" });
    expect(await errorOf(client.recall(question))).toMatchObject({ code: Code.Unauthenticated });
    expect((await client.recall(question)).hits).toEqual([]);
  });

  it("can act for another, in one call or in all", async () => {
    const client = connectForTest(server.url, { token: ROOT_TOKEN, onBehalfOf: "user:nobody" });
    expect(await errorOf(client.recall(question))).toMatchObject({ code: Code.PermissionDenied });
    expect((await client.recall(question, { onBehalfOf: "user:zoë-李" })).hits).toEqual([]);
    await expect(client.recall(question, { onBehalfOf: "" })).rejects.toThrow("principal");
  });

  // No call is made here, so none of these hosts is looked up or reached.
  it("stay off a cleartext connection beyond loopback, unless that is allowed", () => {
    for (const address of [
      "memory.invalid:80",
      "http://127.0.0.1.invalid",
      "localhost.invalid:1",
    ]) {
      expect(() => connect(address, { token: "secret" })).toThrow("cleartext");
      expect(() => connect(address, { apiKey: "secret" })).toThrow("cleartext");
      connect(address, { token: "secret", allowInsecureCredentials: true }).close();
    }
    for (const address of ["localhost:1", "127.0.0.2:1", "[::1]:1", "https://memory.invalid"]) {
      connect(address, { token: "secret" }).close();
    }
  });

  it.each([
    [{ token: "sec\nret" }, /^token must be one word of ASCII$/],
    [{ token: "a", apiKey: "b" }, "not both"],
    [{ tls: {} }, "starts with http://"],
    [{ tsl: {} }, "has no tsl"],
    [{ maxAttempts: 0 }, "maxAttempts"],
    [{ timeoutMs: Number.NaN }, "timeoutMs"],
  ])("and other options are checked at once: %j", (options, message) => {
    expect(() => connect(server.url, options)).toThrow(message);
  });

  it.each([
    [{ certFile: import.meta.filename }, "go together"],
    [{ caFile: join(folder, "absent") }, "ENOENT"],
    [{ caFile: join(folder, "astrocyte.yaml") }, "not a PEM file"],
  ])("name the TLS file that is wrong (%#)", (tls, message) => {
    expect(() => connect(new URL(server.url).host, { tls })).toThrow(message);
  });
});

describe("the TypeScript client's values", () => {
  it("are plain, and metadata comes back as it was given", async () => {
    const client = asRoot();
    const metadata = { $typeName: "google.protobuf.Timestamp", none: null, list: [{ a: 1.5 }] };
    const occurredAt = new Date("1969-07-20T20:17:40.123Z");
    const { memoryId } = await client.retain({
      bankId: "values",
      content: "The Eagle has landed.",
      metadata: { ...metadata, at: occurredAt, absent: undefined },
      importance: 0,
      occurredAt,
    });
    const memory = await client.getMemory({ bankId: "values", memoryId });
    expect(memory).toMatchObject({ occurredAt, importance: 0, retainedAt: expect.any(Date) });
    expect(memory.metadata).toEqual({ ...metadata, at: "1969-07-20T20:17:40.123Z" });
    expect(memory).not.toHaveProperty("$typeName");
    const { checks } = await client.admin.diagnose({ skipDrift: true });
    expect(checks[0]?.latency).toBeTypeOf("number");
  });

  it("give an item's failure the type of a call's", async () => {
    const { results } = await asRoot().batchRetain({ bankId: "values", items: [{ content: "" }] });
    expect(results[0]?.error).toBeInstanceOf(AstrocyteError);
    expect(results[0]?.error).toMatchObject({
      code: Code.InvalidArgument,
      reason: ErrorReason.INVALID_FIELD,
      field: expect.stringContaining("content"),
    });
  });

  const cycle: Record<string, unknown> = {};
  cycle.self = cycle;

  it.each<[object, string]>([
    [{ tag: ["a"] }, "tag is not a field"],
    [{ timeRange: { from: new Date() } }, "time_range.from is not a field"],
    [{ tags: "abc" }, "tags"],
    [{ asOf: new Date("never") }, "as_of is an invalid Date"],
    [{ metadataFilters: new Map([["a", 1]]) }, "metadata_filters must be a plain object"],
    [{ metadataFilters: { a: Number.NaN } }, "JSON cannot express"],
    [{ metadataFilters: cycle }, "contains itself"],
  ])("are refused where they would be dropped or changed (%#)", async (fields, message) => {
    const call = asRoot().recall({ bankId: "values", query: "Eagle", ...fields });
    expect(await errorOf(call)).toMatchObject({
      code: Code.InvalidArgument,
      message: expect.stringContaining(message),
      requestId: "",
    });
  });

  it("come from every page of a list, in either service", async () => {
    const client = asRoot();
    const bankIds = ["page-1", "page-2", "page-3"];
    for (const bankId of bankIds) {
      await client.admin.createBank({ bankId });
    }
    const banks = await collect(client.admin.iterate.listBanks({ pageSize: 2 }));
    expect(banks.map(({ bankId }) => bankId)).toEqual(expect.arrayContaining(bankIds));
    expect(await collect(client.iterate.listMemories({ bankId: "page-1" }))).toEqual([]);
  });
});
