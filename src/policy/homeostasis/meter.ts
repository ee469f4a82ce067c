import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import type { ServiceError } from "../../errors/service-error.js";
import type { MeterRow } from "../../ledger/tables/limits.js";
import { DAY_MS } from "../../text/calendar.js";
import type { BankPolicy, Limit } from "../bank-policy.js";
import { LimitError } from "./limit-error.js";

/** Also the cost of a call in a bucket, which then drains by `limit` a millisecond, in whole numbers. */
const MINUTE_MS = 60_000;

export type Operation = "retain" | "recall" | "reflect";

/** The arithmetic of one limit on one bank. */
export interface Meter {
  readonly name: string;
  readonly capacity: number;
  /** What one call or item adds to `used`. */
  readonly cost: number;
  /** Brings a stored count up to the present. */
  advance(row: MeterRow): MeterRow;
  /** The error for a call that does not fit, with the time until it would. */
  refuse(row: MeterRow): ServiceError;
}

function createBucket(name: string, limit: number, now: number): Meter {
  const capacity = limit * MINUTE_MS;
  return {
    name,
    capacity,
    cost: MINUTE_MS,
    advance(row) {
      // Another replica's clock may be ahead, and the limit may have been lowered.
      const at = Math.max(now, row.created_at);
      const used = Math.min(row.used, capacity) - (at - row.created_at) * limit;
      return { ...row, used: Math.max(0, used), created_at: at };
    },
    refuse(row) {
      const drainMs = Math.ceil((row.used + MINUTE_MS - capacity) / limit);
      const message = `Bank ${row.bank_id} is at its ${name} limit of ${limit}`;
      const retryDelayMs = row.created_at - now + drainMs;
      const breach = { bankId: row.bank_id, name, limit, retryDelayMs };
      return new LimitError(ErrorReason.RATE_LIMITED, message, breach);
    },
  };
}

function createQuota(name: string, limit: number, now: number): Meter {
  const day = Math.floor(now / DAY_MS);
  return {
    name: `${name}:${day}`,
    capacity: limit,
    cost: 1,
    advance: (row) => row,
    refuse(row) {
      const message = `Bank ${row.bank_id} has used its ${name} quota of ${limit}, until midnight UTC`;
      const retryDelayMs = (day + 1) * DAY_MS - now;
      const breach = { bankId: row.bank_id, name, limit, retryDelayMs };
      return new LimitError(ErrorReason.QUOTA_EXCEEDED, message, breach);
    },
  };
}

/** The limits that an operation counts against. The shared one is first, as the order of locking. */
export function metersFor(policy: BankPolicy, operation: Operation, now: number): Meter[] {
  const { rate_limits: rates, quotas } = policy.homeostasis;
  const meter = (create: typeof createBucket, name: string, limit: Limit): Meter[] =>
    limit === "unlimited" ? [] : [create(name, limit, now)];
  const quota = operation === "recall" ? "unlimited" : quotas[`${operation}_per_day`];
  return [
    ...meter(createBucket, "global_per_minute", rates.global_per_minute),
    ...meter(createBucket, `${operation}_per_minute`, rates[`${operation}_per_minute`]),
    ...meter(createQuota, `${operation}_per_day`, quota),
  ];
}
