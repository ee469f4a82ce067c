import { describe } from "vitest";
import { isAvailable, type Stack, selectStack } from "../support/stack.js";

/** The tests of what the service does, which hold whatever it runs on. */
const BEHAVIOUR = import.meta.glob([
  "../memory/*.test.ts",
  "../admin/{anchors,lifecycle}.test.ts",
  "../jobs/{converge,housekeeping,outbox-worker}.test.ts",
]);

/** Runs those tests, unchanged, on a stack of real servers. */
export function describeBehaviourOn(title: string, stack: Stack) {
  selectStack(stack);
  describe.skipIf(!isAvailable(stack))(`on ${title}`, () => {
    for (const [path, load] of Object.entries(BEHAVIOUR)) {
      describe(path.slice("../".length), async () => {
        await load();
      });
    }
  });
}
