import type { DerivationLimits } from "../../config/sections/derivation.js";
import type { JobChanges } from "../../ledger/derivation/job-claims.js";
import type { Session } from "../../ledger/ledger.js";
import type { MemoryRecord } from "../../ledger/records.js";
import type { BankRow } from "../../ledger/schema.js";
import type { DerivationJobRow } from "../../ledger/tables/derivation.js";
import type { BankPolicy } from "../../policy/bank-policy.js";
import type { Llm } from "../../spi/llm.js";
import type { MemoryDependencies } from "../dependencies.js";
import type { Call } from "../use-cases.js";

export interface DerivationDependencies extends MemoryDependencies {
  readonly llm: Llm;
  readonly limits: DerivationLimits;
}

/** A claimed job. One claim makes at most one call to the LLM. */
export interface Work {
  readonly dependencies: DerivationDependencies;
  readonly job: DerivationJobRow;
  /** The version that the job is about. */
  readonly subject: MemoryRecord;
  readonly policy: BankPolicy;
  /** Its signal aborts when the claim is lost or the service stops. */
  readonly call: Call;
}

/** What a claim has come to. It is committed whole, and only if the claim still stands. */
export interface Result {
  /** Set when the job has more to do. */
  readonly progress?: Pick<JobChanges, "read_length" | "piece_tokens"> | undefined;
  readonly droppedCount?: number;
  /** True if what `write` adds has no vectors. */
  readonly isUnembedded?: boolean;
  /** Runs with the bank locked, and returns the ids of the versions that it added or ended. */
  write?(session: Session, bank: BankRow): Promise<string[]>;
}

/** Stops a job that is not at fault. It uses up no attempt, and is due again after `delayMs`. */
export class Postponement extends Error {
  override readonly name = "Postponement";
  readonly delayMs: number;
  /** Whether the bank's other jobs would meet the same. */
  readonly holdsBank: boolean;

  constructor(reason: string, delayMs: number, holdsBank = false) {
    super(reason);
    this.delayMs = delayMs;
    this.holdsBank = holdsBank;
  }
}
