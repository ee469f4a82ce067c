import { createClient } from "@connectrpc/connect";
import { createConnectTransport } from "@connectrpc/connect-node";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { AdminService } from "../../gen/astrocyte/v1/admin_service_pb.js";
import { runCli } from "../cli/run-cli.js";
import { bankOn } from "../support/bank.js";
import { failureOf } from "../support/failure.js";
import { clientsAs, TEST_AUTH } from "../support/principals.js";
import { startTestService, type TestService } from "../support/service.js";

let service: TestService;
const admin = () =>
  createClient(AdminService, createConnectTransport({ baseUrl: service.url, httpVersion: "1.1" }));

beforeAll(async () => {
  service = await startTestService();
});
afterAll(() => service.close());

describe("banks", () => {
  it("are created once, and listed in pages with their counts", async () => {
    await admin().createBank({ bankId: "a1", owner: "user:ana" });
    await bankOn(service, "a2").retainAll(["One", "Two"]);
    await admin().createBank({ bankId: "a3" });

    expect(await failureOf(admin().createBank({ bankId: "a2" }))).toMatchObject({
      code: "already_exists",
    });
    const first = await admin().listBanks({ pageSize: 2 });
    expect(first.banks).toMatchObject([
      { bankId: "a1", owner: "user:ana", memoryCount: 0 },
      { bankId: "a2", owner: "", memoryCount: 2 },
    ]);
    const second = await admin().listBanks({ pageSize: 1, pageToken: first.nextPageToken });
    expect(second.banks).toMatchObject([{ bankId: "a3" }]);
  });

  it("follow their settings from the next call on, and no other bank does", async () => {
    const [bank, other] = [bankOn(service, "desk"), bankOn(service, "other")];
    await admin().createBank({ bankId: "desk", settings: { profile: "support" } });
    await Promise.all([bank, other].map((each) => each.retain("Write to ana@example.org")));
    await admin().configureBank({ bankId: "desk", settings: {} });
    await bank.retain("Or to ben@example.org");

    expect(await bank.stored()).toEqual(["Write to [EMAIL_REDACTED]", "Or to ben@example.org"]);
    expect(await other.stored()).toEqual(["Write to ana@example.org"]);
  });

  it.each([
    [{ settings: { profil: "support" } }, "settings.profil"],
    [{ settings: { profile: "strict" } }, "settings.profile"],
    [{ settings: { access: [] } }, "settings.access"],
    [{ owner: "user:*" }, "owner"],
    [{}, "settings"],
  ])("refuse the change %j", async (change, name) => {
    expect(await failureOf(admin().configureBank({ bankId: "any", ...change }))).toMatchObject({
      code: "invalid_argument",
      message: expect.stringContaining(name),
    });
  });

  it("are deleted whole unless held, and their name starts afresh", async () => {
    const bank = bankOn(service, "doomed");
    await admin().createBank({
      bankId: "doomed",
      owner: "user:ana",
      settings: { profile: "coding" },
    });
    await bank.retainAll([
      "The gate is red",
      { content: "Old", documentId: "d" },
      { content: "New", documentId: "d" },
    ]);
    await admin().setHold({ bankId: "doomed", holdId: "case" });
    expect(await failureOf(admin().deleteBank({ bankId: "doomed" }))).toMatchObject({
      reason: "LEGAL_HOLD",
    });
    await admin().releaseHold({ bankId: "doomed", holdId: "case" });

    expect(await admin().deleteBank({ bankId: "doomed" })).toMatchObject({ deletedCount: 2 });
    expect(await failureOf(admin().getBank({ bankId: "doomed" }))).toMatchObject({
      code: "not_found",
    });
    await bank.retain("The gate is blue");
    expect(await bank.texts("gate")).toEqual(["The gate is blue"]);
    const { bank: reborn } = await admin().getBank({ bankId: "doomed" });
    expect([reborn?.owner, reborn?.settings, reborn?.memoryCount]).toEqual(["", {}, 1]);
  });

  it("cannot be deleted by their owner to shed an operator's settings", async () => {
    const access_grants = [{ bank_id: "*", principal: "operator", permissions: ["admin"] }];
    const guarded = await startTestService({
      config: { auth: TEST_AUTH, access_control: { enabled: true }, access_grants },
    });
    onTestFinished(guarded.close);
    const [owner, operator] = [
      clientsAs(guarded.url, "ana").admin,
      clientsAs(guarded.url, "operator").admin,
    ];
    await owner.createBank({ bankId: "mine" });
    await owner.createGrant({ bankId: "mine", principal: "ana", permissions: ["admin"] });
    await operator.configureBank({ bankId: "mine", settings: { profile: "support" } });

    expect(await failureOf(owner.deleteBank({ bankId: "mine" }))).toMatchObject({
      code: "permission_denied",
    });
    await operator.deleteBank({ bankId: "mine" });
  });

  it("are managed from the command line", async () => {
    const banks = async (...args: string[]) =>
      (await runCli(["banks", ...args, "--url", service.url], { cwd: service.dataDir })).stdout;
    expect(await banks("create", "shell", "--settings", "{profile: support}")).toContain("redact");
    expect(
      JSON.parse(await banks("configure", "shell", "--owner", "user:ben", "--json")),
    ).toMatchObject({
      owner: "user:ben",
      settings: { profile: "support" },
    });
    expect(await banks()).toMatch(/shell +0 +user:ben/);
    expect(await banks("delete", "shell")).toBe("Deleted bank shell with 0 memories.\n");
  });
});
