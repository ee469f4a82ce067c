import { parseConfig } from "../../src/config/schema.js";
import { createLogger } from "../../src/telemetry/logger.js";

/** Options for a guard, from `escalation` settings as YAML has them, with the lines that it logs. */
export function createGuardOptions(escalation: object) {
  const logged: Record<string, unknown>[] = [];
  const logger = createLogger({
    level: "info",
    format: "json",
    destination: { write: (line) => logged.push(JSON.parse(line)) },
  });
  return {
    name: "the_dependency",
    escalation: parseConfig({ escalation }).escalation,
    logger,
    logged,
    events: () => logged.map((line) => line.event),
  };
}
