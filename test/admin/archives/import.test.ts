import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { saveNoisyBank } from "../../../src/ledger/analytics/noisy-banks.js";
import { at, bankOn } from "../../support/bank.js";
import { failureOf } from "../../support/failure.js";
import { adminOf, bankWith, describeDetail } from "../../support/policy.js";
import { startTestService, type TestService } from "../../support/service.js";
import { archiveOf, exportLines, exportRecords, importLines } from "./archive-calls.js";

let service: TestService;

beforeAll(async () => {
  service = await startTestService();
});
afterAll(() => service.close());

const BEES = { id: "bees", text: "Oda keeps bees" };
const FERRY = { id: "ferry", text: "The ferry leaves at noon" };

function reasons({ errors }: Awaited<ReturnType<typeof importLines>>) {
  return errors.map(({ error }) => describeDetail(error?.detail));
}

describe("an import", () => {
  it("reads what the Python Astrocyte writes, into the bank that the call names", async () => {
    const [bank, other] = [bankOn(service), bankOn(service)];
    const metadata = { x: null, _created_at: "2025-02-01T10:00:00.460525+00:00" };
    const lines = archiveOf(
      { ...BEES, metadata, occurred_at: "2024-03-10T23:30:00-08:00", bank_id: other.bankId },
      { ...FERRY, occurred_at: "2024-05-01T09:00:00.123456", tags: null, embedding: [1, 0] },
      { id: "", text: "Invoices go to Lisbon" },
      { id: "", text: "Parcels go to Porto" },
    );
    expect(await importLines(service, bank, lines)).toMatchObject({ importedCount: 4, errors: [] });
    expect((await bank.list()).slice(0, 2)).toMatchObject([
      {
        memoryId: "bees",
        metadata,
        source: "import:ama:test",
        timeZone: "-08:00",
        occurredAt: at("2024-03-11T07:30:00Z"),
        retainedAt: at("2025-02-01T10:00:00.460Z"),
      },
      { memoryId: "ferry", timeZone: "", occurredAt: at("2024-05-01T09:00:00.123Z") },
    ]);
    expect((await bank.texts("Who has hives?"))[0]).toBe(BEES.text);
    expect(await other.stored()).toEqual([]);
  });

  it("reports each bad line by number, quotes none, and stores the good ones", async () => {
    const bank = bankOn(service);
    const bad: [object | string, string][] = [
      ['{"id": "a", "text": "quince', "the line"],
      ['["quince"]', "the line"],
      [{ _ama_version: 1 }, "the line"],
      [{ text: "quince" }, "id"],
      [{ id: "a" }, "text"],
      [{ id: "a", text: "quince\0" }, "text"],
      [{ ...BEES, tags: ["x", 3] }, "tags[1]"],
      [{ ...BEES, occurred_at: "2024-02-30T00:00:00Z" }, "occurred_at"],
      [{ ...BEES, time_zone: "quince" }, "time_zone"],
      [{ ...BEES, importance: 2 }, "importance"],
      [{ ...BEES, turn: 2 ** 31 }, "turn"],
      [{ ...BEES, archived: true }, "archived"],
      [
        `{"id": "a", "text": "b", "metadata": {"a": ${"[".repeat(1e4)}${"]".repeat(1e4)}}}`,
        "metadata",
      ],
    ];
    const reply = await importLines(
      service,
      bank,
      archiveOf(BEES, ...bad.map(([line]) => line), FERRY),
    );
    expect(reply.errors.map(({ line, error }) => [line, error?.detail?.field])).toEqual(
      bad.map(([, field], index) => [index + 3, field]),
    );
    expect(reply.errors.map(({ error }) => error?.message).join()).not.toContain("quince");
    expect(await bank.stored()).toEqual([BEES.text, FERRY.text]);
    const { records } = await adminOf(service).queryAudit({ ...bank, eventType: "bank.imported" });
    expect(records).toMatchObject([{ details: { imported: 2, errors: bad.length } }]);
  });

  it("refuses a file that is no archive, or of a later version", async () => {
    for (const header of ["", JSON.stringify(BEES), '{"_ama_version": 2}']) {
      const failure = await failureOf(importLines(service, bankOn(service), [header]));
      expect(failure.field).toMatch(/^header/);
    }
  });

  it("notices an archive that is cut short", async () => {
    const bank = bankOn(service);
    const foreign = archiveOf(BEES, FERRY);
    expect((await importLines(service, bank, foreign.slice(0, -1))).incomplete).toMatch(/counts 2/);
    const own = await exportLines(service, bank);
    expect((await importLines(service, bank, own.slice(0, -1))).incomplete).toMatch(/cut short/);
    expect((await importLines(service, bank, own)).incomplete).toBe("");
  });

  it("skips, refuses or overwrites a memory with a known id or document, unless it is held", async () => {
    const bank = bankOn(service);
    await importLines(service, bank, archiveOf(BEES, { ...FERRY, document_id: "times" }));
    const changed = archiveOf(
      { id: "bees", text: "Oda keeps goats" },
      { id: "boat", text: "The ferry leaves at one", document_id: "times" },
    );
    const importAs = (onConflict: string) => importLines(service, bank, changed, { onConflict });
    expect(await importAs("")).toMatchObject({ skippedCount: 2 });
    expect(reasons(await importAs("error"))).toEqual(["ALREADY_EXISTS", "ALREADY_EXISTS"]);
    const hold = { bankId: bank.bankId, holdId: "case-1" };
    await adminOf(service).setHold(hold);
    expect(reasons(await importAs("overwrite"))).toEqual(["LEGAL_HOLD", "LEGAL_HOLD"]);
    expect(await bank.stored()).toEqual([BEES.text, FERRY.text]);
    await adminOf(service).releaseHold(hold);
    expect(await importAs("overwrite")).toMatchObject({ overwrittenCount: 2 });
    expect(await bank.list()).toMatchObject([
      { memoryId: "bees", version: 2, text: "Oda keeps goats" },
      { memoryId: "ferry", version: 2, text: "The ferry leaves at one" },
    ]);
  });

  it("gives a resent run the same answer, and does not bring back what was forgotten", async () => {
    const bank = bankOn(service);
    const fields = { importId: "once", onConflict: "error" };
    const send = () => importLines(service, bank, archiveOf(BEES, FERRY), fields);
    const replies = await Promise.all([send(), send()]);
    expect(replies).toMatchObject(Array(2).fill({ importedCount: 2, errors: [] }));
    await bank.forget({ memoryIds: ["bees"] });
    expect(reasons(await send())).toEqual(["MEMORY_FORGOTTEN"]);
    expect(await bank.stored()).toEqual([FERRY.text]);
  });

  it("puts turns after those that a conversation has", async () => {
    const bank = bankOn(service);
    await bank.retain("Hello", { sessionId: "talk" });
    const turns = [BEES, FERRY].map((each, index) => ({
      ...each,
      session_id: "talk",
      turn: index + 1,
    }));
    await importLines(service, bank, archiveOf(...turns));
    expect((await exportRecords(service, bank)).flatMap(({ turn }) => turn ?? [])).toEqual([
      1, 2, 3,
    ]);
  });

  it("stops at the line that a quota refuses", async () => {
    const bank = await bankWith(service, { homeostasis: { quotas: { retain_per_day: 1 } } });
    const reply = await importLines(service, bank, archiveOf(BEES, FERRY, "{"));
    expect(reply).toMatchObject({ importedCount: 1, errors: [], stopped: { line: 3 } });
    expect(describeDetail(reply.stopped?.error?.detail)).toMatch(/^QUOTA_EXCEEDED/);
  });

  it("is no way around a pause", async () => {
    const noisy = { enabled: true, action: "pause" };
    const bank = await bankWith(service, { analytics: { noisy_agent: noisy } });
    const verdict = { bank_id: bank.bankId, signals: "[]", detected_at: 0, offered: 0 };
    await service.providers.ledger.write((session) =>
      saveNoisyBank(session, { ...verdict, action: "pause", ends_at: null }),
    );
    const { stopped } = await importLines(service, bank, archiveOf(BEES));
    expect(describeDetail(stopped?.error?.detail)).toBe("BANK_PAUSED");
    expect(await bank.stored()).toEqual([]);
  });

  it("raises events, as an export does", async () => {
    const bank = bankOn(service);
    await importLines(service, bank, archiveOf(BEES));
    await exportLines(service, bank);
    const events = await service.providers.ledger.read(({ db }) =>
      db
        .selectFrom("events")
        .select("type")
        .where("bank_id", "=", bank.bankId)
        .orderBy("sequence")
        .execute(),
    );
    expect(events.map(({ type }) => type).slice(-3)).toEqual([
      "on_retain",
      "on_import",
      "on_export",
    ]);
  });

  it("keeps no vector of a text that was redacted, and none that is malformed", async () => {
    const source = await bankWith(service, { barriers: { pii: { mode: "disabled" } } });
    await source.retainAll(["Write to oda@example.org", BEES.text]);
    const lines = await exportLines(service, source, true);
    const bank = await bankWith(service, {
      barriers: { pii: { mode: "regex", action: "redact" } },
    });
    const reply = await importLines(service, bank, lines);
    expect(reply).toMatchObject({ importedCount: 2, redactedCount: 1, reusedEmbeddingCount: 1 });
    const [given] = await exportRecords(service, source, true);
    const [stored] = await exportRecords(service, bank, true);
    expect(stored.text).not.toContain("oda@");
    expect(stored.vectors.chunks[0].vector).not.toBe(given.vectors.chunks[0].vector);

    const zeros = Buffer.alloc(384 * 4).toString("base64");
    const damaged = [{ vector: zeros }, { vector: "AACAPw==" }, { end: 99 }, { signs: "AA==" }].map(
      (change) => ({
        ...given,
        vectors: { ...given.vectors, chunks: [{ ...given.vectors.chunks[0], ...change }] },
      }),
    );
    const refused = await importLines(service, source, archiveOf(...damaged));
    expect(reasons(refused)).toEqual(Array(4).fill("INVALID_FIELD"));
  });
});
