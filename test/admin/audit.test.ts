import { sql } from "kysely";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { bankOn } from "../support/bank.js";
import { eventually } from "../support/eventually.js";
import { failureOf } from "../support/failure.js";
import { clientsAs, TEST_AUTH } from "../support/principals.js";
import { startTestService, type TestService } from "../support/service.js";

let service: TestService;

const as = (principal: string) => clientsAs(service.url, principal);
const bankOf = (principal: string, name?: string) => bankOn({ client: as(principal).memory }, name);
const root = () => as("user:root").admin;

function execute(statement: string) {
  return service.providers.ledger.write(({ db }) => sql.raw(statement).execute(db));
}

beforeAll(async () => {
  const config = {
    auth: TEST_AUTH,
    access_control: { enabled: true, default_policy: "owner_only" },
    access_grants: [{ bank_id: "*", principal: "user:root", permissions: ["admin"] }],
  };
  service = await startTestService({ config });
});
afterAll(() => service.close());

describe("the audit log", () => {
  it("says who did what, and nothing of what was stored or selected", async () => {
    const bank = bankOf("user:oda");
    const fields = { tags: ["zebra"], documentId: "zebra", metadata: { zebra: 1 } };
    const { memoryId } = await bank.retain("A zebra", fields);
    await bank.retain("Two zebras", fields);
    await bank.forget({ tags: ["zebra"], documentId: "zebra", reason: "asked to" });
    const { records } = await root().queryAudit({ bankId: bank.bankId });
    const common = {
      actor: "user:oda",
      memoryIds: [memoryId],
      requestId: expect.stringMatching(/./),
    };
    const details = { reason: "asked to", selectors: "tags document_id", deleted_count: 1 };
    expect(records).toMatchObject([
      { ...common, eventType: "memory.deleted", details },
      { ...common, eventType: "memory.updated" },
      { ...common, eventType: "memory.created" },
      { eventType: "bank.created" },
    ]);
    expect(JSON.stringify(await execute("select * from audit_records"))).not.toContain("zebra");
  });

  it("filters, and pages without repeats while it grows", async () => {
    const bank = bankOf("user:pia");
    await bank.retain("One");
    await bank.retain("Two");
    const query = { actor: "user:pia", eventType: "memory.created", pageSize: 1 };
    const first = await root().queryAudit(query);
    await bank.retain("Three");
    const second = await root().queryAudit({ ...query, pageToken: first.nextPageToken });
    expect([...first.records, ...second.records].map(({ sequence }) => sequence)).toEqual([3n, 2n]);
    expect(second.nextPageToken).toBe("");
    const time = first.records[0]?.occurredAt;
    const timed = await root().queryAudit({ ...query, startTime: time, endTime: time });
    expect(timed.records).toEqual(first.records);
  });

  it("keeps a deleted bank's records from the next bank of that name", async () => {
    const bankId = "reused";
    await bankOf("user:oda", bankId).retain("One");
    await failureOf(bankOf("user:eve", bankId).recall("One"));
    await as("user:oda").admin.deleteBank({ bankId });
    await bankOf("user:pia", bankId).retain("Two");
    await eventually(async () => (await root().queryAudit({ historyOf: bankId })).records).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ eventType: "bank.deleted", actor: "user:oda" }),
        expect.objectContaining({ eventType: "access.denied", actor: "user:eve", chain: "" }),
      ]),
    );
    const { admin } = as("user:pia");
    const { records } = await admin.queryAudit({ bankId });
    expect(records.map(({ actor }) => actor)).toEqual(["user:pia", "user:pia"]);
    expect((await failureOf(admin.queryAudit({ historyOf: bankId }))).code).toBe(
      "permission_denied",
    );
    expect(await root().verifyAudit({})).toMatchObject({ intact: true, faults: [] });
  });

  it.each([
    "update audit_records set actor = ''",
    "delete from audit_records",
    "delete from audit_heads",
  ])("refuses to %s", async (statement) => {
    await bankOf("user:oda").retain("One");
    await expect(execute(statement)).rejects.toThrow("append-only");
  });
});

describe("verifying a log whose triggers were dropped", () => {
  beforeAll(async () => {
    for (const name of ["records_no_update", "records_no_delete", "heads_no_delete"]) {
      await execute(`drop trigger audit_${name}`);
    }
  });

  const EDIT = "update audit_records set";
  const REMOVE = "delete from audit_records where CHAIN";

  async function tamper(statements: string[]) {
    const bank = bankOf("user:oda");
    for (const text of ["One", "Two", "Three"]) {
      await bank.retain(text);
    }
    const { heads } = await root().verifyAudit({ bankId: bank.bankId });
    for (const statement of statements) {
      await execute(statement.replaceAll("CHAIN", `chain = '${bank.bankId}'`));
    }
    return { bank, heads };
  }

  it.each([
    ["changed", 2n, [`${EDIT} actor = 'user:eve' where CHAIN and sequence = 2`]],
    ["record is missing", 3n, [`${REMOVE} and sequence = 3`]],
    [
      "moved",
      2n,
      [
        `${EDIT} sequence = sequence + 10 where CHAIN and sequence in (2, 3)`,
        `${EDIT} sequence = 15 - sequence where CHAIN and sequence > 10`,
      ],
    ],
    ["cut off", 4n, [`${REMOVE} and sequence = 4`]],
    ["head is missing", 1n, ["delete from audit_heads where CHAIN"]],
    ["whole chain", 1n, [REMOVE, "delete from audit_heads where CHAIN"]],
  ])("says %s, and where", async (problem, sequence, statements) => {
    const { bank } = await tamper(statements);
    const { intact, faults } = await root().verifyAudit({});
    expect(intact).toBe(false);
    expect(faults.filter(({ chain }) => chain === bank.bankId)).toMatchObject([
      { sequence, problem: expect.stringContaining(problem) },
    ]);
  });

  it("finds a consistent rewrite only against heads that were kept", async () => {
    const { bank, heads } = await tamper([
      `${REMOVE} and sequence = 4`,
      `update audit_heads set (sequence, hash) =
        (select sequence, hash from audit_records where CHAIN and sequence = 3) where CHAIN`,
    ]);
    await bank.retain("Four");
    const { bankId } = bank;
    expect((await root().verifyAudit({ bankId })).intact).toBe(true);
    expect((await root().verifyAudit({ bankId, expectedHeads: heads })).faults).toMatchObject([
      { sequence: 4n, problem: expect.stringContaining("rewritten") },
    ]);
  });
});
