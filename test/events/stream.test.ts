import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { DAY_MS } from "../../src/text/calendar.js";
import { runCli } from "../cli/run-cli.js";
import { createClock } from "../support/clock.js";
import { eventually } from "../support/eventually.js";
import { failureOf } from "../support/failure.js";
import { clientsAs, clientsWithKey, TEST_AUTH, tokenFor } from "../support/principals.js";
import { startTestService, type TestService } from "../support/service.js";
import { eventsOf, firstResponse, watch } from "./watching.js";

const clock = createClock();
let service: TestService;
let root: ReturnType<typeof clientsAs>;

beforeAll(async () => {
  service = await startTestService({
    now: clock.now,
    config: {
      deployment: { port: 0, max_concurrent_calls: 3, shutdown_grace_seconds: 600 },
      auth: { ...TEST_AUTH, api_keys: { enabled: true } },
      access_control: { enabled: true },
      access_grants: [{ bank_id: "*", principal: "root", permissions: ["*"] }],
      events: { max_watchers: 5, record: ["on_recall", "on_rate_limited", "on_pii_detected"] },
      banks: {
        story: { barriers: { pii: { mode: "regex", action: "redact" } } },
        strict: {
          barriers: { pii: { mode: "regex", action: "reject" } },
          homeostasis: { quotas: { retain_per_day: 1 } },
        },
        aging: { lifecycle: { enabled: true } },
        noisy: { analytics: { noisy_agent: { sample_size: 10, alert_hook: "on_chatter" } } },
      },
    },
  });
  root = clientsAs(service.url, "root");
});
afterAll(() => service.close());

async function storyOf(bankId: string) {
  return (await eventsOf(root.memory, bankId)).map(({ type, data }) => [type, data]);
}

describe("a bank's stream", () => {
  it("tells each change in order, with nothing that a caller wrote", async () => {
    const bankId = "story";
    const item = { bankId, content: "Ada moved to Ghent", tags: ["private"], idempotencyKey: "k" };
    const { memoryId: memory_id } = await root.memory.retain(item);
    await root.memory.retain(item);
    await root.memory.retain({ ...item, idempotencyKey: "" });
    await root.memory.updateMemory({
      bankId,
      memoryId: memory_id,
      content: "Mail ada@example.org",
    });
    await root.admin.setHold({ bankId, holdId: "h1", reason: "A private dispute" });
    await failureOf(root.memory.forget({ bankId, tags: ["private"] }));
    await root.admin.releaseHold({ bankId, holdId: "h1" });
    await root.memory.forget({ bankId, tags: ["private"], reason: "A private wish" });
    expect(await storyOf(bankId)).toEqual([
      ["on_bank_created", {}],
      ["on_retain", { memory_id, version: 1, content_length: 18 }],
      ["on_dedup_detected", { memory_id, duplicate_of: memory_id, stored: false }],
      ["on_update", { memory_id, version: 2, content_length: expect.any(Number) }],
      ["on_pii_detected", { memory_id, pii_types: ["email"], action: "redact" }],
      ["on_legal_hold", { hold_id: "h1", action: "set" }],
      ["on_legal_hold", { hold_id: "h1", action: "released" }],
      ["on_forget", { deleted_count: 1, archived_count: 0, memory_ids: [memory_id] }],
    ]);
    const events = await eventsOf(root.memory, bankId);
    expect(events.map(({ sequence }) => Number(sequence))).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    expect(events[1]).toMatchObject({ principal: "root", requestId: expect.stringMatching(/./) });
    expect(await eventsOf(root.memory, bankId)).toEqual(events);
  });

  it("counts on through a deletion, and keeps nothing from before it", async () => {
    const bankId = "reborn";
    await root.memory.retain({ bankId, content: "The first life" });
    await root.admin.deleteBank({ bankId });
    await root.admin.createBank({ bankId });
    const resumed = await watch(root.memory, { bankId, afterSequence: 1n });
    expect(await resumed.take(2)).toMatchObject([
      { type: "on_bank_deleted", sequence: 4n },
      { type: "on_bank_created", sequence: 5n },
    ]);
    const rows = await service.providers.ledger.read(({ db }) =>
      db.selectFrom("events").select("id").where("bank_id", "=", bankId).execute(),
    );
    expect(rows).toHaveLength(2);
  });

  it("has, of what no transaction carries, only what was asked for", async () => {
    const bankId = "strict";
    await root.memory.retain({ bankId, content: "Lunch is at noon" });
    const types = ["on_recall", "on_pii_detected", "on_rate_limited"];
    const watcher = await watch(root.memory, { bankId, types });
    await root.memory.recall({ bankId: "no-such-bank", query: "lunch" });
    await root.memory.reflect({ bankId, query: "lunch" });
    await root.memory.recall({ bankId, query: "lunch" });
    await failureOf(root.memory.retain({ bankId, content: "Mail ada@example.org" }));
    await failureOf(root.memory.retain({ bankId, content: "Dinner is at eight" }));
    expect(await watcher.take(3)).toMatchObject([
      { sequence: 3n, type: "on_recall", data: { query_length: 5, result_count: 1 } },
      { sequence: 4n, type: "on_pii_detected", data: { action: "reject", pii_types: ["email"] } },
      { sequence: 5n, type: "on_rate_limited", data: { operation: "retain", limit: 1 } },
    ]);
    expect(await firstResponse(root.memory, { bankId: "no-such-bank" })).toBe(0n);
  });

  it("names a noisy agent by the bank's alert_hook", async () => {
    const bankId = "noisy";
    const watcher = await watch(root.memory, { bankId, types: ["on_chatter"] });
    for (let count = 0; count < 25; count++) {
      await root.memory.retain({ bankId, content: "ok" });
    }
    expect(await watcher.take(1)).toMatchObject([{ data: { action: "warn" } }]);
  });

  it("follows a memory into the archive, back, and to its end", async () => {
    const bankId = "aging";
    const memory_ids = [(await root.memory.retain({ bankId, content: "An old note" })).memoryId];
    const watcher = await watch(root.memory, { bankId });
    clock.advance(100 * DAY_MS);
    await root.admin.runLifecycle({ bankId });
    await root.admin.restoreMemories({ bankId, memoryIds: memory_ids });
    clock.advance(400 * DAY_MS);
    await root.admin.runLifecycle({ bankId });
    expect(await watcher.take(3)).toMatchObject([
      { type: "on_ttl_expiry", data: { action: "archive", memory_count: 1, memory_ids } },
      { type: "on_restore", data: { restored_count: 1, memory_ids } },
      { type: "on_ttl_expiry", data: { action: "delete", memory_count: 1, memory_ids } },
    ]);
  });
});

describe("WatchEvents", () => {
  it.each([
    [{ afterSequence: 99n }, "POSITION_EXPIRED"],
    [{ afterSequence: -1n }, "INVALID_FIELD"],
    [{ afterSequence: 0n, fromOldest: true }, "INVALID_FIELD"],
    [{ types: ["on_retian"] }, "INVALID_FIELD"],
    [{ types: ["on_reflect"] }, "NOT_CONFIGURED"],
  ])("refuses %o", async (request, reason) => {
    expect(await failureOf(watch(root.memory, { bankId: "any", ...request }))).toMatchObject({
      reason,
    });
  });

  it("sends nothing more once a grant or a key is revoked", async () => {
    const bankId = "shared";
    await root.admin.createBank({ bankId });
    const { grant } = await root.admin.createGrant({
      bankId,
      principal: "bob",
      permissions: ["read"],
    });
    const { key, secret } = await root.admin.createApiKey({ principal: "root" });
    const byGrant = await watch(clientsAs(service.url, "bob").memory, { bankId });
    const byKey = await watch(clientsWithKey(service.url, secret).memory, { bankId });
    await root.admin.revokeGrant({ bankId, grantId: grant?.grantId });
    await root.admin.revokeApiKey({ keyId: key?.keyId });
    await root.memory.retain({ bankId, content: "Not for them" });
    expect(await failureOf(byGrant.take(1))).toMatchObject({ code: "permission_denied" });
    expect(await failureOf(byKey.take(1))).toMatchObject({ code: "unauthenticated" });
  });

  it("has a limit of its own, and takes no other call's place", async () => {
    const bankId = "crowded";
    const watchers = [];
    for (let count = 0; count < 5; count++) {
      watchers.push(await watch(root.memory, { bankId }));
    }
    expect(await failureOf(watch(root.memory, { bankId }))).toMatchObject({ reason: "OVERLOADED" });
    await root.admin.createBank({ bankId });
    for (const watcher of watchers) {
      expect(await watcher.take(1)).toMatchObject([{ type: "on_bank_created" }]);
      watcher.leave();
    }
    await eventually(() => firstResponse(root.memory, { bankId })).toBe(1n);
  });

  it("is printed by `astrocyte events`", async () => {
    const args = ["events", "-b", "crowded", "--from-oldest", "-n", "1", "--json"];
    const connection = ["--url", service.url, "--token", await tokenFor("root")];
    const { code, stdout } = await runCli([...args, ...connection], { cwd: service.dataDir });
    expect([code, JSON.parse(stdout).type]).toEqual([0, "on_bank_created"]);
  });

  it("ends as a shutdown begins, and does not use up its grace", async () => {
    const watcher = await watch(root.memory, { bankId: "quiet" });
    const [failure] = await Promise.all([failureOf(watcher.take(1)), service.close()]);
    expect(failure).toMatchObject({ reason: "SHUTTING_DOWN" });
  });
});
