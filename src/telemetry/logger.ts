import { type DestinationStream, type Logger, pino } from "pino";
import { printableLine } from "../text/printable.js";
import { currentTracer } from "./tracing.js";

export type { Logger };

export interface LoggerOptions {
  readonly level: "debug" | "info" | "warn" | "error" | "silent";
  readonly format: "text" | "json";
  /** Standard error by default, which leaves standard output to the command's own results. */
  readonly destination?: DestinationStream;
}

/** JSON lets through characters that some readers take for a line break. These escapes are its own. */
function toJsonLine(jsonLine: string): string {
  return `${printableLine(jsonLine.trimEnd())}\n`;
}

function toTextLine(jsonLine: string): string {
  const { ts, level, msg, ...fields } = JSON.parse(jsonLine);
  const pairs = Object.entries(fields).map(([key, value]) => ` ${key}=${JSON.stringify(value)}`);
  return `${printableLine(`${ts} ${level} ${msg}${pairs.join("")}`)}\n`;
}

/** Creates the process's logger. Give it ids, counts and causes: never memory text or a secret. */
export function createLogger(options: LoggerOptions): Logger {
  const destination = options.destination ?? process.stderr;
  const write = (line: string): void => {
    destination.write(options.format === "json" ? toJsonLine(line) : toTextLine(line));
  };
  return pino(
    {
      level: options.level,
      base: null,
      mixin: () => currentTracer()?.logFields() ?? {},
      timestamp: () => `,"ts":"${new Date().toISOString()}"`,
      formatters: { level: (label) => ({ level: label.toUpperCase() }) },
    },
    { write },
  );
}
