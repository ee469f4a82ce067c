import { expect } from "vitest";
import { startRetention } from "../../src/events/retention.js";
import { appendEvents } from "../../src/ledger/events/append-events.js";
import { readConsumerBacklogs, registerConsumer } from "../../src/ledger/events/consumers.js";
import { systemAuthor } from "../../src/spi/caller.js";
import { createLogger } from "../../src/telemetry/logger.js";
import { DAY_MS } from "../../src/text/calendar.js";
import { eventually } from "../support/eventually.js";
import { failureOf } from "../support/failure.js";
import type { TestService } from "../support/service.js";
import { firstResponse } from "./watching.js";

const SETTINGS = { retention_days: 7, undelivered_days: 30, record: [], max_watchers: 1 };

/** Ages a stream whose consumer never takes anything, on whichever ledger the service has. */
export async function expectBoundedRetention({ providers: { ledger }, client }: TestService) {
  const bankId = "aged";
  const now = Date.now;
  await ledger.write(async (session) => {
    await registerConsumer(session, "stuck", ["on_export"], now());
    await registerConsumer(session, "removed", ["on_export"], now() - 31 * DAY_MS);
    const origin = (days: number) => ({
      bankId,
      author: systemAuthor("test"),
      at: now() - days * DAY_MS,
    });
    const event = { type: "on_export", data: { memory_count: 1 } } as const;
    await appendEvents(session, origin(31), Array(2001).fill(event));
    await appendEvents(session, origin(8), [event]);
    await appendEvents(session, { ...origin(8), bankId: "spent" }, [
      { type: "on_bank_created", data: {} },
    ]);
    await appendEvents(session, { ...origin(6), bankId: "spent" }, [
      { type: "on_bank_created", data: {} },
    ]);
  });
  const logs: string[] = [];
  const logger = createLogger({
    level: "info",
    format: "json",
    destination: { write: (line: string) => logs.push(line) },
  });
  const retention = startRetention({ ledger, logger, now }, SETTINGS, []);
  await eventually(() => firstResponse(client, { bankId: "spent", fromOldest: true })).toBe(1n);
  await retention.close();

  expect(await firstResponse(client, { bankId, fromOldest: true })).toBe(2001n);
  expect(await failureOf(firstResponse(client, { bankId, afterSequence: 2000n }))).toMatchObject({
    code: "out_of_range",
    reason: "POSITION_EXPIRED",
  });
  const backlogs = await ledger.read(readConsumerBacklogs);
  expect(backlogs.filter(({ name }) => !name.startsWith("hook:"))).toMatchObject([
    { name: "stuck", pending: 1, dropped: 2001 },
  ]);
  expect(logs.join()).toContain("dropped undelivered");
  expect(logs.join()).toContain("no longer configured");
}
