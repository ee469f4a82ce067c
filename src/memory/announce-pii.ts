import type { BankWriter } from "../ledger/bank-writer.js";

interface Findings {
  readonly piiTypes: readonly string[];
  readonly isRedacted: boolean;
}

/** Tells the bank's stream what kinds of personal data the barriers found in a memory, if any. */
export function announcePii(
  writer: BankWriter,
  { piiTypes, isRedacted }: Findings,
  memoryId: string,
): void {
  if (piiTypes.length > 0) {
    const action = isRedacted ? "redact" : "warn";
    const data = { pii_types: [...piiTypes], action, memory_id: memoryId };
    writer.announce({ type: "on_pii_detected", data });
  }
}
