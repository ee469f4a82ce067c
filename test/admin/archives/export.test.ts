import { afterAll, beforeAll, describe, expect, it } from "vitest";
import type { Ledger } from "../../../src/ledger/ledger.js";
import { bankOn } from "../../support/bank.js";
import { failureOf } from "../../support/failure.js";
import { adminOf } from "../../support/policy.js";
import { startTestService, type TestService } from "../../support/service.js";
import { exportLines, exportRecords } from "./archive-calls.js";

describe("an export", () => {
  let service: TestService;
  /** Runs once an export has made its cut, and before it reads anything. */
  let meanwhile: (() => Promise<unknown>) | undefined;

  function interrupting(ledger: Ledger): Ledger {
    return {
      ...ledger,
      async write(work) {
        const result = await ledger.write(work);
        if (typeof result === "object" && result !== null && "bankCreatedAt" in result) {
          await meanwhile?.();
          meanwhile = undefined;
        }
        return result;
      },
    };
  }

  beforeAll(async () => {
    // A clock that stands still, so that no time tells the writes apart.
    const time = Date.now();
    service = await startTestService({
      now: () => time,
      adaptProviders: (providers) => ({ ...providers, ledger: interrupting(providers.ledger) }),
    });
  });
  afterAll(() => service.close());

  it("shows the bank as it stood at the start, less what is forgotten meanwhile", async () => {
    const bank = bankOn(service);
    await bank.retain("Lunch is at noon", { documentId: "menu" });
    await bank.retain("The vault word is quince", { tags: ["secret"] });
    meanwhile = async () => {
      await bank.retain("Lunch is at one", { documentId: "menu" });
      await bank.retain("Oda keeps bees");
      await bank.forget({ tags: ["secret"] });
    };
    expect(await exportRecords(service, bank)).toMatchObject([
      { text: "Lunch is at noon" },
      { _ama_end: true, record_count: 1 },
    ]);
    const texts = (await exportRecords(service, bank)).flatMap(({ text }) => text ?? []);
    expect(texts).toEqual(["Lunch is at one", "Oda keeps bees"]);
    const { records } = await adminOf(service).queryAudit({ ...bank, eventType: "bank.exported" });
    expect(records).toHaveLength(2);
  });

  it("fails for a bank that does not exist, or is deleted meanwhile", async () => {
    const bank = bankOn(service);
    expect(await failureOf(exportLines(service, bank))).toMatchObject({ code: "not_found" });
    await bank.retain("Lunch is at noon");
    meanwhile = () => adminOf(service).deleteBank({ bankId: bank.bankId });
    expect(await failureOf(exportLines(service, bank))).toMatchObject({ code: "not_found" });
  });
});
