import { Cron } from "croner";
import { z } from "zod";

function isRecurring(pattern: string): boolean {
  try {
    // Croner reads a pattern with a colon as a single date.
    return !pattern.includes(":") && new Cron(pattern, { timezone: "UTC" }).nextRun() !== null;
  } catch {
    return false;
  }
}

/** A key that holds a cron expression. */
export function cronSchedule(byDefault: string): z.ZodDefault<z.ZodString> {
  return z
    .string()
    .refine(isRecurring, `must be a cron expression that comes round, such as "${byDefault}"`)
    .default(byDefault);
}
