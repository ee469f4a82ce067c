import { rmSync } from "node:fs";
import { create } from "@bufbuild/protobuf";
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { RetainItemSchema } from "../../gen/astrocyte/v1/memory_service_pb.js";
import { sendItems } from "../../src/cli/retain/send-items.js";
import { bankOn } from "../support/bank.js";
import { adminOf, bankWith, describeDetail, outcomeOf } from "../support/policy.js";
import { makeFolder, startTestService, type TestService } from "../support/service.js";

const HOUR_MS = 3_600_000;
const dataDir = makeFolder();
let now = 0;
let service: TestService;

async function start() {
  service = await startTestService({ dataDir, now: () => now });
}

const bankRated = (rates: Record<string, number>) =>
  bankWith(service, { homeostasis: { rate_limits: rates } });

beforeAll(start);
beforeEach(() => {
  now = Date.parse("2025-03-04T23:00:00Z");
});
afterAll(async () => {
  await service.close();
  rmSync(dataDir, { recursive: true });
});

describe("a rate limit", () => {
  it("refuses until exactly the delay that it names", async () => {
    const bank = await bankRated({ retain_per_minute: 2 });
    await bank.retainAll(["One", "Two"]);
    expect(await outcomeOf(bank.retain("Three"))).toBe("RATE_LIMITED 30000");
    now += 29_999;
    expect(await outcomeOf(bank.retain("Three"))).toBe("RATE_LIMITED 1");
    now += 1;
    expect(await outcomeOf(bank.retain("Three"))).toBe("ok");
  });

  it("stores what fits of a batch, and counts no invalid item or replay", async () => {
    const bank = await bankRated({ retain_per_minute: 2 });
    const keyed = { content: "One", idempotencyKey: "k" };
    await bank.retainAll([keyed]);
    const results = await bank.retainAll([" ", keyed, "Two", "Three", keyed]);
    expect(results.map(({ error }) => describeDetail(error?.detail))).toEqual([
      "INVALID_FIELD",
      "ok",
      "ok",
      "RATE_LIMITED 30000",
      "ok",
    ]);
  });

  it("counts a reflection once, and every operation against the shared bucket", async () => {
    const { bankId, ...bank } = await bankRated({ recall_per_minute: 1, global_per_minute: 4 });
    const { memoryId } = await bank.retain("One");
    await service.client.updateMemory({ bankId, memoryId, content: "Two" });
    await service.client.reflect({ bankId, query: "Which?" });
    expect(await outcomeOf(bank.recall(" "))).toBe("INVALID_FIELD");
    expect(await outcomeOf(bank.recall("Which?"))).toBe("ok");
    expect(await outcomeOf(bank.recall("Which?"))).toBe("RATE_LIMITED 60000");
    const update = service.client.updateMemory({ bankId, memoryId, content: "Three" });
    expect(await outcomeOf(update)).toBe("RATE_LIMITED 15000");
  });

  it("takes from all the banks of a recall, or none", async () => {
    const spent = await bankRated({ recall_per_minute: 1 });
    const fresh = await bankRated({ recall_per_minute: 1 });
    await spent.recall("kiln");
    const both = service.client.recall({ banks: [fresh.bankId, spent.bankId], query: "kiln" });
    expect(await outcomeOf(both)).toBe("RATE_LIMITED 60000");
    expect(await outcomeOf(fresh.recall("kiln"))).toBe("ok");
  });

  it("is waited out by the command line, in order", async () => {
    const bank = await bankRated({ retain_per_minute: 1 });
    await bank.retain("Zero");
    now += 59_999;
    const texts = ["One", "Two"];
    const items = texts.map((content) => ({
      place: "",
      item: create(RetainItemSchema, { content }),
    }));
    // The service has its own clock, so delays are cut short and that clock is moved instead.
    let stored = 0;
    const onProgress = (sent: number) => {
      now += sent > stored ? 60_000 : 1;
      stored = sent;
    };
    const client: typeof service.client = {
      ...service.client,
      async batchRetain(request) {
        const response = await service.client.batchRetain(request);
        for (const { error } of response.results) {
          Object.assign(error?.detail?.retryDelay ?? {}, { seconds: 0n });
        }
        return response;
      },
    };
    const results = await sendItems(client, items, { bankId: bank.bankId, onProgress });
    expect(results.map((result) => result.stored)).toEqual([true, true]);
    expect(await bank.stored()).toEqual(["Zero", ...texts]);
  });
});

describe("a quota", () => {
  it("outlasts the bank's deletion and a restart, until midnight UTC", async () => {
    const settings = { homeostasis: { quotas: { retain_per_day: 1 } } };
    const { bankId, retain, forget } = await bankWith(service, settings);
    await retain("One");
    await forget({ scope: "all" });
    await adminOf(service).deleteBank({ bankId });
    await adminOf(service).createBank({ bankId, settings });
    await service.close();
    await start();
    const bank = bankOn(service, bankId);
    expect(await outcomeOf(bank.retain("Two"))).toBe(`QUOTA_EXCEEDED ${HOUR_MS}`);
    now += HOUR_MS;
    expect(await outcomeOf(bank.retain("Two"))).toBe("ok");
  });
});

describe("a token ceiling", () => {
  it("caps what a caller asks for, by the strictest bank", async () => {
    const strict = await bankWith(service, { homeostasis: { recall_max_tokens: 40 } });
    const open = bankOn(service);
    await open.retainAll([1, 2, 3, 4].map((count) => `Kiln ${count} fires on Mondays`));
    const banks = [open.bankId, strict.bankId];
    const capped = await service.client.recall({ banks, query: "kiln", maxTokens: 1000 });
    expect(capped).toMatchObject({ truncated: true });
    expect(await open.recall("kiln", { maxTokens: 1000 })).toMatchObject({ truncated: false });
  });
});
