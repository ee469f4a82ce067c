import { DAY_MS } from "../../src/text/calendar.js";
import { bankOn } from "../support/bank.js";
import { createClock } from "../support/clock.js";
import { clientsAs } from "../support/principals.js";
import { startTestService, type TestServiceOptions } from "../support/service.js";

/** A service with lifecycle on, whose clock the test moves. It runs only when it is asked to. */
export async function startGovernedService(options: TestServiceOptions = {}) {
  const clock = createClock();
  const config = { lifecycle: { enabled: true }, ...options.config };
  const service = await startTestService({ now: clock.now, ...options, config });
  const { admin } = clientsAs(service.url, undefined);
  return {
    ...service,
    admin,
    passDays: (days: number) => clock.advance(days * DAY_MS),
    bank(name?: string) {
      const bank = bankOn(service, name);
      const { bankId } = bank;
      return {
        ...bank,
        runLifecycle: (dryRun = false) => admin.runLifecycle({ bankId, dryRun }),
        archived: async () =>
          (await admin.listArchivedMemories({ bankId })).memories.map((memory) => memory.text),
        records: async (eventType?: string) =>
          (await admin.queryAudit({ bankId, eventType })).records.toReversed(),
      };
    },
  };
}

export type GovernedService = Awaited<ReturnType<typeof startGovernedService>>;
