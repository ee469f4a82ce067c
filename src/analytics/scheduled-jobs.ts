import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { describeError } from "../errors/describe-error.js";
import type { ScheduledJob } from "../jobs/run-schedules.js";
import { deleteActivityBefore, deleteWritersBefore } from "../ledger/analytics/activity.js";
import { loadBanks } from "../ledger/banks.js";
import type { Session } from "../ledger/ledger.js";
import type { BankRow } from "../ledger/schema.js";
import { assessBank, findMeasurements } from "./assess-bank.js";
import type { AnalyticsDependencies } from "./dependencies.js";
import { startOfLastDays } from "./periods.js";
import { type Draft, storeReport } from "./store-reports.js";
import { measureUtilization } from "./utilization.js";

/** The banks whose reports share a commit. */
const PAGE_BANKS = 32;

interface Round {
  make(bank: BankRow): Promise<Draft<unknown>>;
  store(session: Session, draft: Draft<unknown>): Promise<void>;
}

/** A bank that fails does not keep the others from their turn: the first failure is thrown at the end. */
async function reportOnAll(
  { ledger, logger }: AnalyticsDependencies,
  { make, store }: Round,
  signal: AbortSignal,
): Promise<string> {
  let count = 0;
  let failure: unknown;
  let banks: BankRow[] = [];
  do {
    const after = banks.at(-1)?.id ?? "";
    banks = await ledger.read((session) => loadBanks(session, after, PAGE_BANKS));
    const drafts: Draft<unknown>[] = [];
    for (const bank of banks) {
      await yieldToEventLoop(undefined, { signal });
      try {
        drafts.push(await make(bank));
      } catch (error) {
        signal.throwIfAborted();
        logger.warn({ bank_id: bank.id, cause: describeError(error) }, "A bank's report failed");
        failure ??= error;
      }
    }
    await ledger.write(async (session) => {
      for (const draft of drafts) {
        await store(session, draft);
      }
    });
    count += drafts.length;
  } while (banks.length === PAGE_BANKS);
  if (failure !== undefined) {
    throw failure;
  }
  return `${count} assessed`;
}

async function checkHealth(
  dependencies: AnalyticsDependencies,
  signal: AbortSignal,
): Promise<string> {
  const { config, ledger, now } = dependencies;
  const keptFrom = startOfLastDays(config.analytics.trends_retention_days, now());
  await ledger.write((session) => deleteWritersBefore(session, keptFrom));
  const round: Round = {
    make: async (bank) =>
      assessBank(dependencies, bank, signal, await findMeasurements(ledger, bank.id)),
    async store(session, draft) {
      await storeReport(session, draft);
      await deleteActivityBefore(session, draft.bank.id, keptFrom);
    },
  };
  return reportOnAll(dependencies, round, signal);
}

function reportUtilization(
  dependencies: AnalyticsDependencies,
  signal: AbortSignal,
): Promise<string> {
  const make: Round["make"] = (bank) => measureUtilization(dependencies, bank, signal);
  return reportOnAll(dependencies, { make, store: storeReport }, signal);
}

/** They are scheduled even when analytics is off, so that ListJobs says why nothing is assessed. */
export function createAnalyticsJobs(
  dependencies: AnalyticsDependencies,
  flush: () => Promise<void>,
): ScheduledJob[] {
  const { analytics } = dependencies.config;
  const job = (name: string, cron: string, work: typeof checkHealth): ScheduledJob => ({
    name,
    cron,
    async run(signal) {
      await flush();
      return analytics.enabled ? work(dependencies, signal) : "analytics is off";
    },
  });
  return [
    job("report:health", analytics.health_check_schedule, checkHealth),
    job("report:utilization", analytics.utilization_report_schedule, reportUtilization),
  ];
}
