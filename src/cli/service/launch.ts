import { type Service, startService } from "../../app/start-service.js";
import type { Config } from "../../config/schema.js";
import { createLogger, type Logger } from "../../telemetry/logger.js";
import { createProgress } from "../output/progress.js";

/** A service that is starting, and its log. */
export interface Launch {
  readonly logger: Logger;
  readonly started: Promise<Service>;
}

const MEGABYTE = 1_000_000;

function formatMegabytes(bytes: number): string {
  return `${(bytes / MEGABYTE).toFixed(1)} MB`;
}

/** Starts the service, with its log and the model's download progress on standard error. */
export function launch(config: Config, warnings: readonly string[]): Launch {
  const { log_level: level, log_format: format } = config.observability;
  const writeLogLine = (line: string): void => {
    progress.clear();
    process.stderr.write(line);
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
  const starting = startService(config, {
    logger,
    onDownloadProgress: ({ file, receivedBytes, totalBytes }) => {
      progress.update(`Downloading ${file}`, receivedBytes, totalBytes);
      if (receivedBytes === totalBytes) {
        progress.clear();
      }
    },
  });
  return { logger, started: starting.finally(() => progress.clear()) };
}
