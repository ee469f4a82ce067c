import { z } from "zod";

/** A day. Past 24 days a timer would fire at once. */
const MAX_IDLE_SECONDS = 86_400;

const residentBanks = z.strictObject({
  idle_seconds: z.int().min(1).max(MAX_IDLE_SECONDS).default(900),
  records_mb: z.int().min(0).optional(),
});

/** How long banks stay in this process's memory, and how much of it their records may take. */
export const residenceKeys = { resident_banks: residentBanks.prefault({}) };

export function idleMsOf(config: { resident_banks: z.output<typeof residentBanks> }): number {
  return config.resident_banks.idle_seconds * 1000;
}
