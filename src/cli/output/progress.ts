import { printableLine } from "../../text/printable.js";

/** Shows how far long work has come. Work that ends quickly shows nothing. */
export interface Progress {
  /** `total` is 0 when it is unknown. */
  update(label: string, done: number, total: number): void;
  /** Removes the bar, so that other output starts on a clean line. */
  clear(): void;
}

export interface ProgressOptions {
  readonly formatAmount?: (amount: number) => string;
  readonly stream?: { isTTY?: boolean; columns?: number; write(text: string): unknown };
  readonly now?: () => number;
}

/** Looks continuous, without flooding a slow terminal. */
const REDRAW_INTERVAL_MS = 100;
/** Shows life in a log file without filling it. */
const LINE_INTERVAL_MS = 3000;
const BAR_WIDTH = 20;
const DEFAULT_COLUMNS = 80;
const ERASE_LINE = "\r\u001b[K";

/** Creates a bar on standard error or, where that is no terminal, occasional plain lines. */
export function createProgress(options: ProgressOptions = {}): Progress {
  const { stream = process.stderr, now = Date.now } = options;
  const formatAmount = options.formatAmount ?? ((amount) => amount.toLocaleString("en"));
  const intervalMs = stream.isTTY ? REDRAW_INTERVAL_MS : LINE_INTERVAL_MS;
  let shownAt = now();
  let isDrawn = false;

  const describe = (label: string, done: number, total: number): string => {
    if (total <= 0) {
      return `${label} ${formatAmount(done)}`;
    }
    const share = Math.min(1, done / total);
    const bar = "#".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
    const figures = `${Math.floor(share * 100)}% (${formatAmount(done)} of ${formatAmount(total)})`;
    return stream.isTTY ? `[${bar}] ${figures} ${label}` : `${label}: ${figures}`;
  };

  return {
    update(label, done, total): void {
      if (now() - shownAt < intervalMs) {
        return;
      }
      shownAt = now();
      const line = printableLine(describe(label, done, total));
      if (stream.isTTY) {
        // A line that wraps could not be erased.
        stream.write(ERASE_LINE + line.slice(0, (stream.columns || DEFAULT_COLUMNS) - 1));
        isDrawn = true;
      } else {
        stream.write(`${line}\n`);
      }
    },
    clear(): void {
      if (isDrawn) {
        stream.write(ERASE_LINE);
        isDrawn = false;
      }
    },
  };
}
