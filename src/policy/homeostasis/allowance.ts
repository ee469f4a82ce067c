import type { ServiceError } from "../../errors/service-error.js";
import { findBank } from "../../ledger/banks.js";
import type { Ledger, Session } from "../../ledger/ledger.js";
import { findMeter, lockMeter, saveMeter } from "../../ledger/meters.js";
import type { MeterRow } from "../../ledger/tables/limits.js";
import type { BankPolicy } from "../bank-policy.js";
import { type Meter, metersFor, type Operation } from "./meter.js";

export interface GovernedBank {
  readonly bankId: string;
  readonly policy: BankPolicy;
}

/** One operation on some banks, at one instant. */
export interface Demand {
  readonly banks: readonly GovernedBank[];
  readonly operation: Operation;
  readonly now: number;
}

/** What is left of every limit that a demand counts against. */
export interface Allowance {
  /** Why one more call would not fit, with the longest of the waits. Undefined if it would. */
  refusal(): ServiceError | undefined;
  take(): void;
}

export interface LockedAllowance extends Allowance {
  /** Records what was taken. */
  save(): Promise<void>;
}

interface Gauge {
  readonly meter: Meter;
  readonly row: MeterRow;
}

async function loadGauges(
  { banks, operation, now }: Demand,
  load: (bankId: string, name: string) => Promise<MeterRow>,
): Promise<Gauge[]> {
  const gauges: Gauge[] = [];
  // In one order for all callers, so that none can deadlock with another.
  const sorted = banks.toSorted((left, right) => (left.bankId < right.bankId ? -1 : 1));
  for (const { bankId, policy } of sorted) {
    for (const meter of metersFor(policy, operation, now)) {
      gauges.push({ meter, row: meter.advance(await load(bankId, meter.name)) });
    }
  }
  return gauges;
}

function toAllowance(gauges: readonly Gauge[]): Allowance {
  return {
    refusal: () =>
      gauges
        .filter(({ meter, row }) => row.used + meter.cost > meter.capacity)
        .map(({ meter, row }) => meter.refuse(row))
        .sort((left, right) => (right.retryDelayMs ?? 0) - (left.retryDelayMs ?? 0))[0],
    take() {
      for (const { meter, row } of gauges) {
        row.used += meter.cost;
      }
    },
  };
}

/** Whether any limit applies. Where none does, the ledger need not be asked. */
export function isLimited({ banks, operation, now }: Demand): boolean {
  return banks.some(({ policy }) => metersFor(policy, operation, now).length > 0);
}

/** A forecast, which takes nothing from the ledger and which other calls may overtake. */
export async function readAllowance(session: Session, demand: Demand): Promise<Allowance> {
  const gauges = await loadGauges(demand, async (bankId, name) => {
    const unused = { bank_id: bankId, name, used: 0, created_at: demand.now };
    return (await findMeter(session, bankId, name)) ?? unused;
  });
  return toAllowance(gauges);
}

/** Holds the limits until the transaction ends, which makes checking and taking one step. */
export async function lockAllowance(session: Session, demand: Demand): Promise<LockedAllowance> {
  const gauges = await loadGauges(demand, (bankId, name) =>
    lockMeter(session, bankId, name, demand.now),
  );
  return {
    ...toAllowance(gauges),
    async save() {
      for (const { row } of gauges) {
        await saveMeter(session, row);
      }
    },
  };
}

/** Takes one call from the limits of all the banks, or throws, which rolls the transaction back. */
export async function takeOne(session: Session, demand: Demand): Promise<void> {
  const allowance = await lockAllowance(session, demand);
  const refusal = allowance.refusal();
  if (refusal !== undefined) {
    throw refusal;
  }
  allowance.take();
  await allowance.save();
}

/** Counts a recall or reflection. Banks that do not exist are passed over, so made-up ids leave no rows. */
export async function chargeSearch(ledger: Ledger, demand: Demand): Promise<void> {
  const banks: GovernedBank[] = [];
  for (const bank of demand.banks.filter((each) => isLimited({ ...demand, banks: [each] }))) {
    if ((await ledger.read((session) => findBank(session, bank.bankId))) !== undefined) {
      banks.push(bank);
    }
  }
  if (banks.length > 0) {
    await ledger.write((session) => takeOne(session, { ...demand, banks }));
  }
}
