import type { Config } from "../config/schema.js";
import { permissionDenied } from "../errors/service-error.js";
import type { Ledger } from "../ledger/ledger.js";
import type { AccessPolicy, AccessQuestion } from "../spi/access-policy.js";
import type { Author, Caller, CredentialScope, Permission } from "../spi/caller.js";
import type { Logger } from "../telemetry/logger.js";
import { accessModeOf } from "./access-config.js";
import { EVERYTHING } from "./grants.js";
import { matchesPattern } from "./patterns.js";
import { createPolicyStanding } from "./policy-standing.js";
import { createGrantStanding, type Inquiry, type Standing } from "./standing.js";

/** What a call needs: each of the permissions on each of the banks. */
export interface Need {
  /** Well-formed bank ids, or `EVERYTHING`. */
  readonly bankIds: readonly [string, ...string[]];
  readonly permissions: readonly [Permission, ...Permission[]];
  /** Whether the call makes its one bank if that is missing. */
  readonly mayCreate?: boolean;
}

/** A call that awaits a decision. */
export interface Attempt extends Author, Inquiry {
  /** Set where a third party has named the bank, so that the caller does not take a free name. */
  readonly forgoesFreeNames?: boolean;
}

export interface Denial {
  readonly author: Author;
  readonly operation: string;
  readonly bankId: string;
  readonly permission: Permission;
}

export interface AccessControlOptions {
  /** As `checkAccessConfig` has passed it. */
  readonly config: Config;
  readonly ledger: Ledger;
  readonly accessPolicy: AccessPolicy | undefined;
  readonly logger: Logger;
  readonly onDenied: (denial: Denial) => void;
}

export interface AccessControl {
  /** False if this caller may do anything, so that there is nothing to decide. */
  restricts(caller: Caller): boolean;
  /** Rejects with `permissionDenied`, or gives the claim that the call must carry to the ledger. */
  authorize(operation: string, need: Need, attempt: Attempt): Promise<Author["claim"]>;
  /** Whether the caller is an admin of the whole service. A no is not a denial, and is not audited. */
  isServiceAdmin(operation: string, attempt: Attempt): Promise<boolean>;
}

type Verdict = { readonly claim: Author["claim"] } | "denied";

type Ask = Omit<AccessQuestion, "principal">;

function isInScope(scope: CredentialScope | undefined, { bankId, permission }: Ask): boolean {
  const { banks = [], permissions = [] } = scope ?? {};
  return (
    (banks.length === 0 || banks.some((pattern) => matchesPattern(pattern, bankId))) &&
    (permissions.length === 0 || permissions.includes(permission))
  );
}

function toVerdict(standing: Standing | undefined, principal: string, ask: Ask): Verdict {
  if (standing === undefined) {
    return "denied";
  }
  if (standing !== "granted") {
    return { claim: { owner: principal, isRequired: true } };
  }
  // An owner may do anything, so leave to write must not make one.
  return { claim: { owner: ask.permission === "admin" ? principal : "", isRequired: false } };
}

/** Decides who may do what. docs/access-control.md gives the rules. */
export function createAccessControl(options: AccessControlOptions): AccessControl {
  const { config, ledger, accessPolicy: policy, logger, onDenied } = options;
  const { enabled } = config.access_control;
  const mode = accessModeOf(config.access_control);
  const byGrants = createGrantStanding(config, ledger);
  const standingOf =
    policy === undefined ? byGrants : createPolicyStanding({ mode, policy, byGrants, logger });

  async function judge(ask: Ask, mayCreate: boolean, attempt: Attempt): Promise<Verdict> {
    const { caller } = attempt;
    const { principal, onBehalfOf } = caller;
    if (!isInScope(caller.scope, ask)) {
      return "denied";
    }
    if (!enabled) {
      return { claim: undefined };
    }
    if (principal === undefined) {
      return "denied";
    }
    if (onBehalfOf === undefined || onBehalfOf === principal) {
      return toVerdict(await standingOf({ ...ask, principal }, mayCreate, attempt), principal, ask);
    }
    const own = await standingOf({ ...ask, principal }, false, attempt);
    const other = own && (await standingOf({ ...ask, principal: onBehalfOf }, mayCreate, attempt));
    if (other === "creator") {
      // The caller chooses whom it acts for, so making that one an owner takes an admin.
      const alone = { ...attempt, caller: { ...caller, onBehalfOf: undefined } };
      if ((await judge({ ...ask, permission: "admin" }, false, alone)) === "denied") {
        return "denied";
      }
    }
    return own === "owner" && other !== undefined
      ? toVerdict(own, principal, ask)
      : toVerdict(other, onBehalfOf, ask);
  }

  return {
    restricts: (caller) => enabled || caller.scope !== undefined,
    async isServiceAdmin(operation, attempt) {
      const ask = { operation, bankId: EVERYTHING, permission: "admin" } as const;
      return (await judge(ask, false, attempt)) !== "denied";
    },
    async authorize(operation, { bankIds, permissions, mayCreate = false }, attempt) {
      let claim: Author["claim"];
      for (const bankId of new Set(bankIds)) {
        for (const permission of permissions) {
          const ask = { operation, bankId, permission };
          const verdict = await judge(ask, mayCreate && !attempt.forgoesFreeNames, attempt);
          if (verdict === "denied") {
            const author = { caller: attempt.caller, requestId: attempt.requestId };
            onDenied({ ...ask, author, bankId: bankId === EVERYTHING ? "" : bankId });
            throw permissionDenied();
          }
          claim = verdict.claim;
        }
      }
      return claim;
    },
  };
}
