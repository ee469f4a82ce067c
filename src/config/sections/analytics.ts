import { z } from "zod";
import { isEventType } from "../../spi/event-types.js";
import { cronSchedule } from "./cron.js";

/** Health looks back a week, so less would skew it. More than ten years is a mistake of units. */
const MIN_RETENTION_DAYS = 7;
export const MAX_RETENTION_DAYS = 3650;

/** Fewer calls say nothing of an agent. The samples are rewritten with each write of the counts. */
const MIN_SAMPLE_SIZE = 10;
const MAX_SAMPLE_SIZE = 1000;

/** A week. For longer there is `pause`. */
const MAX_COOLDOWN_MINUTES = 10_080;

const share = z.number().min(0).max(1);

const sharedKeys = {
  enabled: z.boolean(),
  retain_spike_multiplier: z.number().gt(1),
  max_dedup_rate: share,
  min_avg_content_length: z.int().min(0),
};

const noisyAgent = z.strictObject({
  ...sharedKeys,
  min_recall_hit_rate: share,
  sample_size: z.int().min(MIN_SAMPLE_SIZE).max(MAX_SAMPLE_SIZE),
  action: z.enum(["warn", "throttle", "pause"]),
  throttle_to_percent: z.int().min(1).max(99),
  cooldown_minutes: z.number().positive().max(MAX_COOLDOWN_MINUTES),
  alert_hook: z
    .string()
    .regex(/^[a-z][a-z0-9_]{0,63}$/, "must be a name such as on_noisy_agent_detected")
    .refine(
      (name) => name === "on_noisy_agent_detected" || !isEventType(name),
      "is the name of another type of event",
    ),
});

/** How one bank is watched. */
export type NoisyAgentPolicy = z.output<typeof noisyAgent>;

export const DEFAULT_NOISY_AGENT: NoisyAgentPolicy = {
  enabled: true,
  retain_spike_multiplier: 5,
  max_dedup_rate: 0.8,
  min_avg_content_length: 20,
  min_recall_hit_rate: 0.2,
  sample_size: 100,
  action: "warn",
  throttle_to_percent: 10,
  cooldown_minutes: 15,
  alert_hook: "on_noisy_agent_detected",
};

/** `signal_quality.noisy_bank`: another spelling of some of those keys, with `reject` for `pause`. */
export const noisyBankSchema = z
  .strictObject({ ...sharedKeys, action: z.enum(["warn", "throttle", "pause", "reject"]) })
  .partial();

/** No key has a default here, so that a layer overrides only what it sets. */
const layer = z.strictObject({ noisy_agent: noisyAgent.partial().optional() });

export type AnalyticsLayer = z.output<typeof layer>;

export const analyticsKeys = {
  analytics: layer
    .extend({
      enabled: z.boolean().default(true),
      health_check_schedule: cronSchedule("*/15 * * * *"),
      utilization_report_schedule: cronSchedule("0 4 * * *"),
      trends_retention_days: z.int().min(MIN_RETENTION_DAYS).max(MAX_RETENTION_DAYS).default(90),
    })
    .prefault({}),
};

/** The key of one bank. */
export const bankAnalyticsKeys = { analytics: layer.optional() };
