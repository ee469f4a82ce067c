import { z } from "zod";
import { OPTIONAL_EVENT_TYPES } from "../../spi/event-types.js";
import { MAX_RETENTION_DAYS } from "./analytics.js";

const days = z.int().min(1).max(MAX_RETENTION_DAYS);

const events = z
  .strictObject({
    retention_days: days.default(7),
    undelivered_days: days.default(30),
    /** `on_pii_detected` is optional only for refusals, which have no transaction. */
    record: z.array(z.enum([...OPTIONAL_EVENT_TYPES, "on_pii_detected"])).default([]),
    max_watchers: z.int().min(0).default(1000),
  })
  .refine((settings) => settings.undelivered_days >= settings.retention_days, {
    path: ["undelivered_days"],
    error: "must be at least events.retention_days",
  });

export type EventSettings = z.output<typeof events>;

export const eventKeys = { events: events.prefault({}) };
