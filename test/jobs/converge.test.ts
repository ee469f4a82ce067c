import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { bankOn } from "../support/bank.js";
import { eventually } from "../support/eventually.js";
import { createFault } from "../support/faults.js";
import { startTestService, type TestService } from "../support/service.js";

const upserts = createFault();
const embedding = createFault();
let service: TestService;

beforeAll(async () => {
  service = await startTestService({
    adaptProviders(providers) {
      return {
        ...providers,
        keywords: upserts.wrap(providers.keywords, "upsert"),
        embedder: embedding.wrap(providers.embedder, "embed", "embedSketched"),
      };
    },
  });
});
afterAll(() => service.close());

function indexed(bankId: string, term: string) {
  const query = { bankId, terms: [{ term, weight: 1 }], filter: {}, limit: 10 };
  return service.providers.keywords.search(query, new AbortController().signal);
}

function rowsOf(table: "outbox" | "embeddings", bankId: string) {
  return service.providers.ledger.read(({ db }) =>
    db.selectFrom(table).select("version_id").where("bank_id", "=", bankId).execute(),
  );
}

describe("indexing that is overtaken", () => {
  it("does not bring back a forgotten memory", async () => {
    const bank = bankOn(service);
    const held = upserts.holdNext();
    const retaining = bank.retain("The vault is open");
    await held.reached;
    expect(await bank.forget({ scope: "all" })).toMatchObject({ deletedCount: 1 });
    held.release();
    await retaining;

    expect(await indexed(bank.bankId, "vault")).toEqual([]);
  });

  it.each([{}, { idempotencyKey: "k" }])(
    "is finished by a repeat %j before that replies",
    async (fields) => {
      const bank = bankOn(service);
      await bank.retain("Lunch is at noon");
      const held = upserts.holdNext();
      const retaining = bank.retain("The vault is open", fields);
      await held.reached;
      await bank.retain("The vault is open", fields);

      expect(await indexed(bank.bankId, "vault")).toHaveLength(1);
      held.release();
      await retaining;
    },
  );

  it("does not make a replaced version current again", async () => {
    const bank = bankOn(service);
    const held = upserts.holdNext();
    const retaining = bank.retain("The vault is open", { documentId: "d" });
    await held.reached;
    await bank.retain("The safe is shut", { documentId: "d" });
    held.release();
    await retaining;

    expect(await indexed(bank.bankId, "vault")).toEqual([]);
    expect(await indexed(bank.bankId, "safe")).toHaveLength(1);
  });

  it("keeps no vector or queued work for a memory forgotten while it was being embedded", async () => {
    const bank = bankOn(service);
    const held = new Promise<ReturnType<typeof embedding.holdNext>>((resolve) => {
      embedding.intercept(() => {
        resolve(embedding.holdNext());
        return Promise.reject(new Error("not now"));
      });
    });
    await bank.retain("The vault word is quince");
    const { reached, release } = await held;
    await reached;
    await bank.forget({ scope: "all" });
    release();

    await eventually(() => rowsOf("outbox", bank.bankId)).toEqual([]);
    expect(await rowsOf("embeddings", bank.bankId)).toEqual([]);
  });
});
