import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { runCli } from "../cli/run-cli.js";
import { failureOf } from "../support/failure.js";
import { clientsAs, TEST_AUTH, tokenFor } from "../support/principals.js";
import { startTestService, type TestService } from "../support/service.js";

describe("grants", () => {
  let service: TestService;
  let admin: ReturnType<typeof clientsAs>["admin"];
  const wanted = { bankId: "notes", principal: "o'brien", permissions: ["write", "read"] };

  beforeAll(async () => {
    service = await startTestService({
      config: {
        auth: TEST_AUTH,
        access_control: { enabled: true, default_policy: "deny" },
        access_grants: [
          { bank_id: "*", principal: "root", permissions: ["admin"] },
          { bank_id: "notes", principal: "ann", permissions: ["*"] },
        ],
      },
    });
    admin = clientsAs(service.url, "root").admin;
  });
  afterAll(() => service.close());

  it("are made once however often they are asked for, and audited", async () => {
    const { grant } = await admin.createGrant(wanted);
    expect(grant).toMatchObject({ permissions: ["read", "write"], createdBy: "root" });
    expect((await admin.createGrant(wanted)).grant).toEqual(grant);
    const made = { bankId: "notes", grantId: grant?.grantId };
    await admin.revokeGrant(made);
    expect(await failureOf(admin.revokeGrant(made))).toMatchObject({ code: "not_found" });
    const { records } = await admin.queryAudit({ bankId: "notes" });
    const types = records.map(({ eventType }) => eventType);
    expect(types.sort()).toEqual(["access.granted", "access.revoked"]);
  });

  it("are listed in pages, after those of the configuration", async () => {
    for (const principal of ["x", "y"]) {
      await admin.createGrant({ ...wanted, bankId: "paged", principal });
    }
    const principals: string[] = [];
    let pageToken = "";
    do {
      const page = await admin.listGrants({ pageSize: 1, pageToken });
      principals.push(...page.grants.map(({ principal }) => principal));
      pageToken = page.nextPageToken;
    } while (pageToken !== "");
    expect(principals.slice(0, 2)).toEqual(["root", "ann"]);
    expect(principals.slice(2).sort()).toEqual(["x", "y"]);
  });

  it.each([
    [{ bankId: "" }, "bank_id"],
    [{ bankId: "a b*" }, "bank_id"],
    [{ principal: "line\nbreak" }, "principal"],
    [{ principal: "system:*" }, "principal"],
    [{ permissions: [] }, "permissions"],
    [{ permissions: ["read", "recall"] }, "permissions[1]"],
  ])("refuse %j", async (change, field) => {
    const failure = await failureOf(admin.createGrant({ ...wanted, ...change }));
    expect(failure).toMatchObject({ code: "invalid_argument", field });
  });

  it("are made, listed and revoked from the command line", async () => {
    const env = { ASTROCYTE_URL: service.url, ASTROCYTE_TOKEN: await tokenFor("root") };
    const run = (...words: string[]) => runCli(["grants", ...words], { cwd: service.dataDir, env });
    const made = await run("create", "team-*", "bob", "read", "forget", "--json");
    const { grant_id: id } = JSON.parse(made.stdout);
    expect((await run("list", "team-*")).stdout).toMatch(/team-\* +bob +read,forget/);
    expect(await run("revoke", "team-*", id)).toMatchObject({
      code: 0,
      stdout: `Revoked grant ${id}.\n`,
    });
  });
});
