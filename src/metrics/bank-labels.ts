/** Stands for every bank that has no label of its own. No bank's id starts with an underscore. */
const OTHER_BANKS = "_other";

/** Decides which banks are `bank_id` values. Only one that is known to exist can be. */
export interface BankLabels {
  /** The bank's id if it has a label, and otherwise `OTHER_BANKS`. */
  labelOf(bankId: string): string;
  /** Gives a label to a bank that has just shown that it exists, if one is free. */
  admit(bankId: string): void;
  /** All the values in use, `OTHER_BANKS` among them. */
  values(): string[];
  /** Adds a listener for banks that lose their label. */
  onRemoved(listener: (bankId: string) => void): void;
  /**
   * Call it before asking the ledger which banks should have labels, and its result with the
   * answer. A bank that is admitted in between may be too new for that answer, and keeps its label.
   */
  beginReview(): (bankIds: readonly string[]) => void;
}

export function createBankLabels(maxBanks: number): BankLabels {
  const labelled = new Set<string>();
  const listeners: ((bankId: string) => void)[] = [];

  function admit(bankId: string): void {
    if (labelled.size < maxBanks) {
      labelled.add(bankId);
    }
  }

  function remove(bankId: string): void {
    labelled.delete(bankId);
    for (const listener of listeners) {
      listener(bankId);
    }
  }

  return {
    admit,
    onRemoved: (listener) => void listeners.push(listener),
    labelOf: (bankId) => (labelled.has(bankId) ? bankId : OTHER_BANKS),
    values: () => [...labelled, OTHER_BANKS],
    beginReview() {
      const earlier = [...labelled];
      return (bankIds) => {
        const chosen = new Set(bankIds);
        earlier.filter((bankId) => !chosen.has(bankId)).forEach(remove);
        bankIds.forEach(admit);
      };
    },
  };
}
