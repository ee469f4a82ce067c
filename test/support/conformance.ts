import { randomUUID } from "node:crypto";
import { describe, it } from "vitest";
import type { ConformanceCheck, ConformanceSubject } from "../../src/conformance/check.js";

type OpenStore<Store> = ConformanceSubject<Store>["open"];

/** A provider under two new namespaces. */
export function createSubject<Store>(open: OpenStore<Store>): ConformanceSubject<Store> {
  return { namespaces: [randomUUID(), randomUUID()], open };
}

/** Makes a test of each check. `openStore` gives a new instance each time; the checks close them. */
export function describeConformance<Store>(
  title: string,
  checks: readonly ConformanceCheck<Store>[],
  openStore: OpenStore<Store>,
): void {
  describe(title, () => {
    const subject = createSubject(openStore);
    for (const check of checks) {
      it(check.name, async (context) => {
        const outcome = await check.run(subject);
        if (outcome !== undefined) {
          context.skip(outcome.skipped);
        }
      });
    }
  });
}
