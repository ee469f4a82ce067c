import type { JsonObject } from "@bufbuild/protobuf";
import { bankOn } from "../support/bank.js";
import { eventually } from "../support/eventually.js";
import { adminOf, outcomeOf } from "../support/policy.js";
import { startTestService, type TestServiceOptions } from "../support/service.js";

/** A clock that moves only when it is set, so that figures are exact. */
export function createStillClock(start: string) {
  let time = Date.parse(start);
  return {
    now: () => time,
    set(instant: string) {
      time = Date.parse(instant);
    },
    passMinutes(minutes: number) {
      time += minutes * 60_000;
    },
  };
}

/** A service whose reports run only on request, unless `analytics` says otherwise. */
export async function startWatchedService(options: TestServiceOptions, analytics: object = {}) {
  const config = { analytics, ...options.config };
  const service = await startTestService({ ...options, config });
  const admin = adminOf(service);

  function bank(name?: string) {
    const calls = bankOn(service, name);
    const { bankId } = calls;
    const health = async (fresh = true) => (await admin.getBankHealth({ bankId, fresh })).health;
    return {
      ...calls,
      health,
      noise: async () => (await health())?.noisyAgent,
      report: async (fresh = true) => (await admin.getUtilizationReport({ bankId, fresh })).report,
      trend: async (periodDays: number, granularity = "") =>
        (await admin.getQualityTrends({ bankId, periodDays, granularity })).dataPoints,
      detections: async () =>
        (await admin.queryAudit({ bankId, eventType: "bank.noisy_agent.detected" })).records,
      /** Retains one item at a time, and gives the outcomes. */
      async loop(count: number, textOf = (_: number) => "I should check the inbox once more") {
        const outcomes = [];
        for (let index = 0; index < count; index++) {
          outcomes.push(await outcomeOf(calls.retain(textOf(index))));
        }
        return outcomes;
      },
    };
  }

  return {
    ...service,
    admin,
    bank,
    async bankWith(noisyAgent: JsonObject) {
      const made = bank();
      const settings = { analytics: { noisy_agent: noisyAgent } };
      await admin.createBank({ bankId: made.bankId, settings });
      return made;
    },
    /** Waits until a schedule's run at `at` has ended. */
    async awaitRun(name: string, at: number) {
      const read = async () => (await admin.listJobs({})).jobs.find((job) => job.name === name);
      await eventually(read).toMatchObject({
        lastRunAt: { seconds: BigInt(at / 1000) },
        lastError: "",
      });
    },
  };
}

export type WatchedService = Awaited<ReturnType<typeof startWatchedService>>;
