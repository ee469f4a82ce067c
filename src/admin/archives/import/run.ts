import type { Call } from "../../../memory/use-cases.js";
import type { GovernedBank } from "../../../policy/homeostasis/allowance.js";
import type { AdminDependencies } from "../../dependencies.js";
import type { Header } from "../format/frame.js";

export const CONFLICT_CHOICES = ["skip", "overwrite", "error"] as const;

/** What all the lines of one call have in common. */
export interface ImportRun {
  readonly dependencies: AdminDependencies;
  readonly bank: GovernedBank;
  readonly header: Header;
  readonly onConflict: (typeof CONFLICT_CHOICES)[number];
  readonly importId: string;
  readonly call: Call;
  /** The indexes that are behind. One that has failed once is not waited for again. */
  readonly degraded: Set<string>;
}
