import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { collect } from "../server/scripted-server.js";
import { eventually } from "../support/eventually.js";
import { failureOf } from "../support/failure.js";
import { clientsAs, TEST_AUTH } from "../support/principals.js";
import { startTestService, type TestService } from "../support/service.js";
import { DENIED, expectDenied } from "./denied.js";

const content = "The depot is in Lyon";
const query = "Where is the depot?";

let service: TestService;
const as = (principal: string, onBehalfOf?: string) =>
  clientsAs(service.url, principal, onBehalfOf);
const ownerOf = async (bankId: string) => (await as("root").admin.getBank({ bankId })).bank?.owner;

async function grant(bankId: string, principal: string, ...permissions: string[]) {
  const response = await as("root").admin.createGrant({ bankId, principal, permissions });
  return { bankId, grantId: response.grant?.grantId };
}

beforeAll(async () => {
  service = await startTestService({
    config: {
      auth: TEST_AUTH,
      access_control: { enabled: true },
      access_grants: [
        { bank_id: "*", principal: "root", permissions: ["*"] },
        { bank_id: "*", principal: "service:portal", permissions: ["write", "admin"] },
        { bank_id: "*", principal: "service:ingest", permissions: ["write"] },
        { bank_id: "team-*", principal: "lead", permissions: ["admin"] },
        { bank_id: "team-*", principal: "staff:*", permissions: ["write"] },
      ],
      banks: { declared: {}, handbook: { access: [{ principal: "*", permissions: ["read"] }] } },
    },
  });
});
afterAll(() => service.close());

describe("a denial", () => {
  it("is the same whether or not the bank or memory exists, or the request is valid", async () => {
    const { memoryId } = await as("alice").memory.retain({ bankId: "diary", content });
    const { memory, admin } = as("stranger");
    for (const bankId of ["diary", "missing"]) {
      await expectDenied(memory.getMemory({ bankId, memoryId }));
      await expectDenied(memory.getMemory({ bankId, memoryId: "none" }));
      await expectDenied(memory.recall({ bankId, query: "" }));
      await expectDenied(memory.updateMemory({ bankId, memoryId, content }));
      await expectDenied(admin.deleteBank({ bankId }));
    }
    await expectDenied(admin.createBank({ bankId: "diary" }));
  });

  it("covers a whole search if one of its banks is closed", async () => {
    const { memory } = as("bob");
    await memory.retain({ bankId: "own", content });
    await memory.recall({ banks: ["own", "handbook"], query });
    await expectDenied(memory.recall({ banks: ["own", "closed"], query, strategy: "cascade" }));
    await expectDenied(memory.reflect({ banks: ["own"], bankId: "closed", query }));
  });

  it("is audited, unlike a malformed bank id, which matches no pattern", async () => {
    const { memory } = as("staff:eve");
    for (const bankId of ["team-*", "team-a b", `team-${"x".repeat(300)}`, "*"]) {
      const failure = await failureOf(memory.retain({ bankId, content }));
      expect(failure).toMatchObject({ code: "invalid_argument", field: "bank_id" });
    }
    await expectDenied(memory.recall({ bankId: "audited", query }));
    const audit = async () => (await as("root").admin.queryAudit({ bankId: "audited" })).records;
    await eventually(audit).toMatchObject([{ eventType: "access.denied", actor: "staff:eve" }]);
  });
});

describe("a permission", () => {
  it.each([
    ["read", ["list"]],
    ["write", ["retain"]],
    ["forget", ["forget"]],
    ["admin", ["forgetAll", "getBank"]],
  ])("to %s implies no other", async (permission, expected) => {
    const bankId = `only-${permission}`;
    const { memoryId } = await as("alice").memory.retain({ bankId, content });
    await grant(bankId, "holder", permission);
    const { memory, admin } = as("holder");
    const calls = {
      list: () => memory.listMemories({ bankId }),
      retain: () => memory.retain({ bankId, content }),
      update: () => memory.updateMemory({ bankId, memoryId, importance: 1 }),
      forget: () => memory.forget({ bankId, memoryIds: [memoryId] }),
      forgetAll: () => memory.forget({ bankId, scope: "all" }),
      getBank: () => admin.getBank({ bankId }),
      listArchived: () => admin.listArchivedMemories({ bankId }),
    };
    for (const [name, call] of Object.entries(calls)) {
      await (expected.includes(name) ? call() : expectDenied(call()));
    }
  });

  it("to administer a pattern of banks reaches no further", async () => {
    const { admin } = as("lead");
    const permissions = ["read"];
    await admin.createGrant({ bankId: "team-a", principal: "guest", permissions });
    for (const bankId of ["*", "team-*", "team-a*", "other", ""]) {
      await expectDenied(admin.createGrant({ bankId, principal: "guest", permissions }));
      await expectDenied(admin.listGrants({ bankId }));
    }
    await expectDenied(admin.createGrant({ bankId: "team-a", principal: "*", permissions }));
    await expectDenied(admin.queryAudit({}));
    await expectDenied(collect(admin.reindex({})));
    const { grantId } = await grant("team-*", "auditor", "read");
    const failure = await failureOf(admin.revokeGrant({ bankId: "team-a", grantId }));
    expect(failure.code).toBe("not_found");
  });

  it("granted on patterns at run time holds until it is revoked", async () => {
    const made = await grant("wiki-*", "guest:*", "read");
    const list = (principal: string, bankId: string) =>
      as(principal).memory.listMemories({ bankId });
    await list("guest:ann", "wiki-fr");
    await expectDenied(list("guest:ann", "a-wiki-fr"));
    await expectDenied(list("ann", "wiki-fr"));
    await as("root").admin.revokeGrant(made);
    await expectDenied(list("guest:ann", "wiki-fr"));
  });
});

describe("a new bank", () => {
  it("cannot take a name that is declared or granted to others", async () => {
    await grant("promised", "carol", "write");
    await grant("kept-*", "carol", "write");
    for (const bankId of ["declared", "team-new", "promised", "kept-1"]) {
      await expectDenied(as("squatter").memory.retain({ bankId, content }));
      await expectDenied(as("squatter").admin.createBank({ bankId }));
    }
  });

  it("gets settings or another owner only from an admin of everything", async () => {
    const { admin } = as("alice");
    await expectDenied(admin.createBank({ bankId: "gift", owner: "bob" }));
    await expectDenied(admin.createBank({ bankId: "gift", settings: { profile: "minimal" } }));
    await admin.createBank({ bankId: "gift", owner: "alice" });
  });

  it("has no owner if it is made under a grant to write", async () => {
    const { memory } = as("staff:ann");
    await memory.retain({ bankId: "team-made", content });
    expect(await ownerOf("team-made")).toBe("");
    await expectDenied(memory.recall({ bankId: "team-made", query }));
  });

  it("goes to only one of those who race for it", async () => {
    const bankId = "prize";
    const results = await Promise.allSettled(
      ["a", "b", "c", "d"].map((name) => as(name).memory.retain({ bankId, content: name })),
    );
    const lost = results.filter((result) => result.status === "rejected");
    const failures = await Promise.all(lost.map(({ reason }) => failureOf(Promise.reject(reason))));
    expect(failures).toEqual([DENIED, DENIED, DENIED]);
    const { memories } = await as("root").memory.listMemories({ bankId });
    expect(memories).toMatchObject([{ text: await ownerOf(bankId) }]);
  });

  it("inherits no grants from a deleted one of the same name", async () => {
    const bankId = "reused";
    await as("alice").admin.createBank({ bankId });
    await grant(bankId, "friend", "read");
    await as("alice").admin.deleteBank({ bankId });
    await as("bob").admin.createBank({ bankId });
    await expectDenied(as("friend").memory.listMemories({ bankId }));
    await expectDenied(as("alice").memory.listMemories({ bankId }));
  });
});

describe("a call on another's behalf", () => {
  it("may do only what both may", async () => {
    const bankId = "delegated";
    await as("alice").admin.createBank({ bankId });
    await as("service:ingest", "alice").memory.retain({ bankId, content });
    await expectDenied(as("service:ingest", "alice").memory.recall({ bankId, query }));
    await expectDenied(as("service:ingest", "bob").memory.retain({ bankId, content }));
    await expectDenied(as("service:ingest", "root").admin.listBanks({}));
  });

  it("makes an owner only if the caller is an admin", async () => {
    const bankId = "first-visit";
    await expectDenied(as("service:ingest", "dana").memory.retain({ bankId, content }));
    await expectDenied(as("service:ingest", "dana").admin.createBank({ bankId }));
    await as("service:portal", "dana").memory.retain({ bankId, content });
    expect(await ownerOf(bankId)).toBe("dana");
  });
});
