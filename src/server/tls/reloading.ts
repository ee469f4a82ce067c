import { isDeepStrictEqual } from "node:util";
import { describeError } from "../../errors/describe-error.js";
import type { Logger } from "../../telemetry/logger.js";

export interface ReloadingOptions<Contents, Value> {
  /** For the log. */
  readonly name: string;
  readonly read: () => Promise<Contents>;
  readonly parse: (contents: Contents) => Value;
  readonly logger: Logger;
}

/** The last good value of some files. */
export interface Reloading<Value> {
  current(): Value;
  /** Reads the files again, and resolves to whether the value changed. It never rejects. */
  poll(): Promise<boolean>;
}

/**
 * Loads files, or throws. Contents are compared, not times, since Kubernetes swaps a symbolic link.
 * New contents count once two polls in a row have seen them, which lets a writer finish.
 */
export async function loadReloading<Contents, Value>(
  options: ReloadingOptions<Contents, Value>,
): Promise<Reloading<Value>> {
  const { name, read, parse, logger } = options;
  let loaded = await read();
  let seen = loaded;
  let value = parse(loaded);
  let lastProblem: string | undefined;

  async function reload(): Promise<boolean> {
    const before = seen;
    seen = await read();
    if (!isDeepStrictEqual(seen, before) || isDeepStrictEqual(seen, loaded)) {
      return false;
    }
    value = parse(seen);
    loaded = seen;
    logger.info(`Reloaded ${name}`);
    return true;
  }

  return {
    current: () => value,
    async poll() {
      try {
        const hasChanged = await reload();
        lastProblem = undefined;
        return hasChanged;
      } catch (error) {
        const cause = describeError(error);
        if (cause !== lastProblem) {
          logger.warn({ cause }, `Could not reload ${name}, so the last good one stays in use`);
        }
        lastProblem = cause;
        return false;
      }
    },
  };
}
