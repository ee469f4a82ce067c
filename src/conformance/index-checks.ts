import type { IndexStore } from "../spi/index-store.js";
import type { ConformanceCheck } from "./check.js";
import { filterChecks } from "./filter-checks.js";
import { isolationChecks } from "./isolation-checks.js";
import { lifecycleChecks } from "./lifecycle-checks.js";
import { scanChecks } from "./scan-checks.js";
import type { StoreKind } from "./trial.js";
import { writeChecks } from "./write-checks.js";

/** For a plugin, the host heeds signals, reads capabilities, and takes every store as persistent. */
const ANSWERED_BY_ADAPTER = new Set([
  "declares only capabilities that exist",
  "rejects every call whose signal has aborted",
  "scans nothing unless it is persistent",
]);

/** The checks that every kind of index must pass. */
export function indexChecks<Store extends IndexStore>(
  kind: StoreKind<Store>,
): ConformanceCheck<Store>[] {
  return [
    ...lifecycleChecks(kind),
    ...writeChecks(kind),
    ...isolationChecks(kind),
    ...filterChecks(kind),
    ...scanChecks(kind),
  ].map((check) => ({ ...check, isAnsweredByAdapter: ANSWERED_BY_ADAPTER.has(check.name) }));
}
