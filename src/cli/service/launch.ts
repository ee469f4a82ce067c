import type { ProviderContext } from "../../app/providers.js";
import { type Service, startService } from "../../app/start-service.js";
import type { Config } from "../../config/schema.js";
import { dropWhenBehind } from "../../telemetry/log-stream.js";
import { createLogger, type Logger } from "../../telemetry/logger.js";
import { createProgress, type Progress } from "../output/progress.js";

/** A service that is starting, and its log. */
export interface Launch {
  readonly logger: Logger;
  readonly started: Promise<Service>;
}

const MEGABYTE = 1_000_000;

function formatMegabytes(bytes: number): string {
  return `${(bytes / MEGABYTE).toFixed(1)} MB`;
}

/** The log and the model's download progress, which share standard error. */
export function createTerminalContext(
  config: Config,
  warnings: readonly string[],
): ProviderContext & { readonly progress: Progress } {
  const { log_level: level, log_format: format } = config.observability;
  const stream = dropWhenBehind(process.stderr, (count) => {
    logger.warn({ dropped_count: count }, "The log's reader fell behind, so lines were dropped");
  });
  const writeLogLine = (line: string): void => {
    progress.clear();
    stream.write(line);
  };
  const logger = createLogger({ level, format, destination: { write: writeLogLine } });
  const progress = createProgress({
    formatAmount: formatMegabytes,
    // A collector of JSON logs expects nothing else on the stream.
    stream: format === "json" ? { write: (line) => logger.info(line.trimEnd()) } : process.stderr,
  });
  for (const warning of warnings) {
    logger.warn(warning);
  }
  return {
    logger,
    progress,
    onDownloadProgress: ({ file, receivedBytes, totalBytes }) => {
      progress.update(`Downloading ${file}`, receivedBytes, totalBytes);
      if (receivedBytes === totalBytes) {
        progress.clear();
      }
    },
  };
}

/** Leaves out the routine lines of the log, which would bury a command's progress. */
export function withQuietLog(config: Config): Config {
  const { observability } = config;
  const level = observability.log_level === "info" ? "warn" : observability.log_level;
  return { ...config, observability: { ...observability, log_level: level } };
}

/** Starts the service, with its log and the model's download progress on standard error. */
export function launch(config: Config, warnings: readonly string[]): Launch {
  const { progress, ...context } = createTerminalContext(config, warnings);
  const started = startService(config, context).finally(() => progress.clear());
  return { logger: context.logger, started };
}
