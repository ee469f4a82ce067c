import type { Permission } from "./caller.js";

/** One permission of one principal on one bank. */
export interface AccessQuestion {
  /** Always authenticated. A call made on another's behalf asks once for each of the two. */
  readonly principal: string;
  /** A well-formed bank id, which need not exist, or `*` for the whole service. */
  readonly bankId: string;
  readonly permission: Permission;
  /** The RPC's name, such as `Recall`. */
  readonly operation: string;
}

export interface AccessDecision {
  readonly isAllowed: boolean;
  /** For the server's log. The caller never sees it. */
  readonly reason: string;
}

/** A decision point outside the service. */
export interface AccessPolicy {
  /** Rejects if no decision can be had within its own time limit, which counts as a denial. */
  check(question: AccessQuestion, signal: AbortSignal): Promise<AccessDecision>;
}
