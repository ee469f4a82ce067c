import type { SourceSettings } from "../config/sections/sources.js";
import type { Logger } from "../telemetry/logger.js";

export interface Health {
  readonly healthy: boolean;
  /** Shown to anyone, so it names no host, bank or repository. */
  readonly message: string;
  /** For admins and the log. */
  readonly cause?: string | undefined;
}

/** One configured source, and how it is faring on this replica. */
export interface Source<Settings extends SourceSettings = SourceSettings> {
  readonly id: string;
  readonly settings: Settings;
  /** Who it acts as, whatever its messages say. */
  readonly principal: string;
  /** Of messages, since the process started. */
  readonly counts: { stored: number; repeated: number; refused: number };
  health: Health;
  /** Writes one event to the log. */
  log(level: "debug" | "info" | "warn", event: string, message: string, fields?: object): void;
}

export function createSource<Settings extends SourceSettings>(
  id: string,
  settings: Settings,
  logger: Logger,
): Source<Settings> {
  return {
    id,
    settings,
    principal: settings.principal ?? `ingest:${id}`,
    counts: { stored: 0, repeated: 0, refused: 0 },
    health: { healthy: true, message: "Starting" },
    log(level, event, message, fields) {
      logger[level]({ logger: "astrocyte.ingest", event, source_id: id, ...fields }, message);
    },
  };
}
