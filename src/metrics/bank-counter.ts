import { Counter } from "prom-client";
import type { BankLabels } from "./bank-labels.js";
import type { Registries } from "./registries.js";

export interface BankCounterOptions {
  readonly name: string;
  readonly help: string;
  /** Its one label besides `bank_id`. */
  readonly label: string;
  /** Values of that label that are exported from 0, since `increase` misses a series' first count. */
  readonly expected: readonly string[];
}

export type BankCounter = (bankId: string, labelValue: string, amount?: number) => void;

/** Counts by bank, and over all banks for those who may not see their names. */
export function createBankCounter(
  registries: Registries,
  banks: BankLabels,
  { name, help, label, expected }: BankCounterOptions,
): BankCounter {
  const total = new Counter({ name, help, labelNames: [label], registers: [registries.unnamed] });
  for (const value of expected) {
    total.inc({ [label]: value }, 0);
  }
  const counts = new Map<string, Map<string, number>>();

  function countsOf(bankLabel: string): Map<string, number> {
    const found = counts.get(bankLabel) ?? new Map(expected.map((value) => [value, 0]));
    counts.set(bankLabel, found);
    return found;
  }

  const byBank: Counter = new Counter({
    name,
    help,
    labelNames: ["bank_id", label],
    registers: [registries.named],
    collect() {
      byBank.reset();
      for (const bankLabel of banks.values()) {
        for (const [value, count] of countsOf(bankLabel)) {
          byBank.inc({ bank_id: bankLabel, [label]: value }, count);
        }
      }
    },
  });
  banks.onRemoved((bankId) => counts.delete(bankId));

  return (bankId, value, amount = 1) => {
    if (amount > 0) {
      const found = countsOf(banks.labelOf(bankId));
      found.set(value, (found.get(value) ?? 0) + amount);
      total.inc({ [label]: value }, amount);
    }
  };
}
