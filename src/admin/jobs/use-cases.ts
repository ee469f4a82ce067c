import { create } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import {
  type Job,
  JobSchema,
  ListJobsResponseSchema,
  RunJobResponseSchema,
} from "../../../gen/astrocyte/v1/jobs_pb.js";
import { whyNoDerivation } from "../../config/sections/derivation.js";
import { ServiceError } from "../../errors/service-error.js";
import type { IndexTarget } from "../../jobs/index-targets.js";
import { appendAudit } from "../../ledger/audit/append-audit.js";
import {
  type DerivationBacklog,
  makeJobsDue,
  readDerivationBacklogs,
} from "../../ledger/derivation/job-backlog.js";
import { SERVICE_STREAM } from "../../ledger/events/append-events.js";
import { type ConsumerBacklog, readConsumerBacklogs } from "../../ledger/events/consumers.js";
import { makeCursorsDue } from "../../ledger/events/cursors.js";
import type { Session } from "../../ledger/ledger.js";
import { makeBacklogDue, type OutboxBacklog, readBacklog } from "../../ledger/outbox-backlog.js";
import { loadSchedules, makeScheduleDue } from "../../ledger/schedules.js";
import { DERIVATION_KINDS, type DerivationKind } from "../../ledger/tables/derivation.js";
import type { ScheduleRow } from "../../ledger/tables/governance.js";
import { checkRequiredText } from "../../memory/validation/fields.js";
import type { AdminDependencies } from "../dependencies.js";
import type { AdminUseCases } from "../use-cases.js";

function backlogName(target: IndexTarget): string {
  return `outbox:${target.name}`;
}

function derivationName(kind: DerivationKind): string {
  return `derive:${kind}`;
}

function fromSchedule(row: ScheduleRow, now: number): Job {
  return create(JobSchema, {
    name: row.name,
    schedule: row.cron,
    nextRunAt: timestampFromMs(row.next_run_at),
    running: row.run_id !== "" && row.leased_until > now,
    lastRunAt: row.last_run_at === null ? undefined : timestampFromMs(row.last_run_at),
    lastOutcome: row.last_outcome,
    lastError: row.last_error,
  });
}

function fromBacklog(name: string, { pending, failing, dueAt }: OutboxBacklog, now: number): Job {
  const nextRunAt = dueAt === null ? undefined : timestampFromMs(Math.max(dueAt, now));
  return create(JobSchema, { name, nextRunAt, pendingCount: pending, failingCount: failing });
}

function fromDerivations(kind: DerivationKind, backlogs: DerivationBacklog[], now: number): Job {
  const empty = { pending: 0, failing: 0, failed: 0, dueAt: null };
  const backlog = backlogs.find((each) => each.kind === kind) ?? empty;
  return { ...fromBacklog(derivationName(kind), backlog, now), failedCount: backlog.failed };
}

function fromConsumer(backlog: ConsumerBacklog, now: number): Job {
  const { name, dropped, waitingSince, failure } = backlog;
  const place = failure?.bank_id === SERVICE_STREAM ? "the service" : `bank ${failure?.bank_id}`;
  return {
    ...fromBacklog(name, backlog, now),
    failedCount: dropped,
    waitingSince: waitingSince === null ? undefined : timestampFromMs(waitingSince),
    lastError: failure === undefined ? "" : `${place}, ${failure.last_error}`,
  };
}

/** Showing the background work, and bringing it forward. */
export function createJobUseCases({
  config,
  ledger,
  targets,
  now,
}: AdminDependencies): Pick<AdminUseCases, "listJobs" | "runJob"> {
  async function loadJobs(session: Session): Promise<Job[]> {
    const jobs = (await loadSchedules(session)).map((row) => fromSchedule(row, now()));
    for (const target of targets) {
      jobs.push(fromBacklog(backlogName(target), await readBacklog(session, target.name), now()));
    }
    jobs.push(...(await readConsumerBacklogs(session)).map((each) => fromConsumer(each, now())));
    const backlogs = await readDerivationBacklogs(session);
    const isShown = whyNoDerivation(config) === undefined || backlogs.length > 0;
    const kinds = isShown ? DERIVATION_KINDS : [];
    return [...jobs, ...kinds.map((kind) => fromDerivations(kind, backlogs, now()))];
  }

  function makeDue(session: Session, name: string, at: number): Promise<unknown> {
    const target = targets.find((each) => backlogName(each) === name);
    if (target !== undefined) {
      return makeBacklogDue(session, target.name, at);
    }
    const kind = DERIVATION_KINDS.find((each) => derivationName(each) === name);
    return kind === undefined ? makeScheduleDue(session, name, at) : makeJobsDue(session, kind, at);
  }

  return {
    listJobs: async () => create(ListJobsResponseSchema, { jobs: await ledger.read(loadJobs) }),

    async runJob(request, call) {
      const name = checkRequiredText(request.name, "name");
      return await ledger.write(async (session) => {
        const at = now();
        await makeDue(session, name, at);
        await makeCursorsDue(session, name);
        const jobs = await loadJobs(session);
        const job = jobs.find((each) => each.name === name);
        if (job === undefined) {
          const message = `There is no such job. There are: ${jobs.map((each) => each.name).join(", ")}`;
          throw new ServiceError(ErrorReason.NOT_FOUND, message, { field: "name" });
        }
        const details = { job: name };
        await appendAudit(session, {
          type: "job.requested",
          bankId: "",
          author: call,
          at,
          details,
        });
        return create(RunJobResponseSchema, { job });
      });
    },
  };
}
