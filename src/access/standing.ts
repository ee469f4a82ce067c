import type { Config } from "../config/schema.js";
import { findBank } from "../ledger/banks.js";
import { findCandidateGrants, findGrantedBanks, type Grant } from "../ledger/grants.js";
import type { Ledger, Session } from "../ledger/ledger.js";
import type { AccessQuestion } from "../spi/access-policy.js";
import type { Permission } from "../spi/caller.js";
import { configuredGrants, EVERYTHING, grantedPermissions, reserves } from "./grants.js";

/** Why a principal may do something: it has leave, it owns the bank, or the name is free to take. */
export type Standing = "granted" | "owner" | "creator";

/** What a decision needs of the call that awaits it. */
export interface Inquiry {
  readonly signal: AbortSignal;
  /** Told when a policy gives no decision, for work that should then wait and not give up. */
  readonly onPolicyFailure?: () => void;
}

/** Undefined means denied. `mayCreate` says whether the call would make a missing bank. */
export type StandingOf = (
  question: AccessQuestion,
  mayCreate: boolean,
  inquiry: Inquiry,
) => Promise<Standing | undefined>;

const OPEN_PERMISSIONS: readonly Permission[] = ["read", "write"];

function groupByBank(grants: readonly Grant[]): Map<string, Grant[]> {
  const byBank = new Map<string, Grant[]>();
  for (const grant of grants) {
    const group = byBank.get(grant.bankId) ?? [];
    group.push(grant);
    byBank.set(grant.bankId, group);
  }
  return byBank;
}

/** Answers from the grants and the default policy. The ledger is read each time, so nothing is stale. */
export function createGrantStanding(config: Config, ledger: Ledger): StandingOf {
  const defaultPolicy = config.access_control.default_policy;
  const configured = configuredGrants(config);
  const byBank = groupByBank(configured);
  const onPatterns = configured.filter(({ bankId }) => bankId.includes("*"));

  function gives(grants: readonly Grant[], question: AccessQuestion): boolean {
    const { bankId, principal, permission } = question;
    return grantedPermissions(grants, bankId, principal).includes(permission);
  }

  async function isReserved(session: Session, bankId: string): Promise<boolean> {
    if (Object.hasOwn(config.banks, bankId) || byBank.has(bankId)) {
      return true;
    }
    const granted = await findGrantedBanks(session, bankId);
    const patterns = [...onPatterns.map((grant) => grant.bankId), ...granted];
    return patterns.some((pattern) => reserves(pattern, bankId));
  }

  async function readStanding(
    session: Session,
    question: AccessQuestion,
    mayCreate: boolean,
  ): Promise<Standing | undefined> {
    const { bankId, principal } = question;
    if (gives(await findCandidateGrants(session, bankId, principal), question)) {
      return "granted";
    }
    if (defaultPolicy !== "owner_only" || bankId === EVERYTHING) {
      return undefined;
    }
    const bank = await findBank(session, bankId);
    if (bank !== undefined) {
      return bank.owner === principal ? "owner" : undefined;
    }
    return mayCreate && !(await isReserved(session, bankId)) ? "creator" : undefined;
  }

  return async (question, mayCreate) => {
    const isOpen = defaultPolicy === "open" && OPEN_PERMISSIONS.includes(question.permission);
    if (
      isOpen ||
      gives(byBank.get(question.bankId) ?? [], question) ||
      gives(onPatterns, question)
    ) {
      return "granted";
    }
    return ledger.read((session) => readStanding(session, question, mayCreate));
  };
}
