import { z } from "zod";
import { cronSchedule } from "./cron.js";

/** A century. Longer is a mistake of units. */
const MAX_DAYS = 36_500;

const DEFAULT_ARCHIVE_AFTER_DAYS = 90;
const DEFAULT_DELETE_AFTER_DAYS = 365;

/** Once a day, since the rules count days. */
const DEFAULT_SCHEDULE = "0 3 * * *";

const DAYS_PROBLEM = `must be a number of days above 0 and at most ${MAX_DAYS}, or never`;

const days = z.union(
  [z.number().positive(DAYS_PROBLEM).max(MAX_DAYS, DAYS_PROBLEM), z.literal("never")],
  { error: DAYS_PROBLEM },
);

/** No key has a default here, so that a layer overrides only what it sets. */
const layer = z.strictObject({
  enabled: z.boolean().optional(),
  ttl: z
    .strictObject({
      archive_after_days: days.optional(),
      delete_after_days: days.optional(),
      exempt_tags: z.array(z.string().min(1)).optional(),
      fact_type_overrides: z.record(z.string().min(1), days).optional(),
    })
    .optional(),
});

/** The top-level key. One schedule serves all banks. */
export const lifecycleKeys = {
  lifecycle: layer.extend({ schedule: cronSchedule(DEFAULT_SCHEDULE) }).prefault({}),
};

/** The key of one bank. */
export const bankLifecycleKeys = { lifecycle: layer.optional() };

export type Days = z.output<typeof days>;

export type LifecycleLayer = z.output<typeof layer>;

/** The rules in force in one bank. */
export type Lifecycle = {
  enabled: boolean;
  ttl: {
    archive_after_days: Days;
    delete_after_days: Days;
    exempt_tags: string[];
    /** Takes the place of `archive_after_days` for a fact type. */
    fact_type_overrides: Record<string, Days>;
  };
};

/** Lays `lifecycle` sections over the defaults. For each key, the last that sets it wins. */
export function resolveLifecycle(...layers: readonly (LifecycleLayer | undefined)[]): Lifecycle {
  function last<Value>(read: (each: LifecycleLayer) => Value | undefined): Value | undefined {
    return layers.map((each) => each && read(each)).findLast((value) => value !== undefined);
  }
  return {
    enabled: last(({ enabled }) => enabled) ?? false,
    ttl: {
      archive_after_days: last(({ ttl }) => ttl?.archive_after_days) ?? DEFAULT_ARCHIVE_AFTER_DAYS,
      delete_after_days: last(({ ttl }) => ttl?.delete_after_days) ?? DEFAULT_DELETE_AFTER_DAYS,
      exempt_tags: last(({ ttl }) => ttl?.exempt_tags) ?? [],
      fact_type_overrides: last(({ ttl }) => ttl?.fact_type_overrides) ?? {},
    },
  };
}
