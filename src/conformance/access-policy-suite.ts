import assert from "node:assert/strict";
import { describeError } from "../errors/describe-error.js";
import type { AccessDecision, AccessQuestion } from "../spi/access-policy.js";
import { PERMISSIONS } from "../spi/caller.js";
import { assertSame, show } from "./assertions.js";
import type { ConformanceCheck } from "./check.js";
import { defineProviderChecks } from "./provider-checks.js";
import { newBankId } from "./trial.js";

const PRINCIPAL = "user:conformance";

const ODD_PRINCIPALS = [
  "spiffe://conformance.invalid/ns/a/sa/b",
  "user:o'conformance@conformance.invalid",
  "agent:一致性",
  "conformance",
];

/** It may name a permission that a later host would ask about. */
type Question = Omit<AccessQuestion, "permission"> & { readonly permission: string };

/** An `AccessPolicy`, asked more than today's host would. */
export interface PolicyUnderTest {
  check(question: Question, signal: AbortSignal): Promise<AccessDecision>;
}

function questionsAbout(principal: string, bankId: string): Question[] {
  return PERMISSIONS.map((permission) => ({ principal, bankId, permission, operation: "Recall" }));
}

async function decide(
  policy: PolicyUnderTest,
  question: Question,
  signal: AbortSignal,
): Promise<boolean> {
  try {
    return (await policy.check(question, signal)).isAllowed;
  } catch (error) {
    const expected = `A policy must allow or deny ${show(question)}, since an error is an outage`;
    return assert.fail(`${expected}, got: ${describeError(error)}`);
  }
}

async function decideInTurn(
  policy: PolicyUnderTest,
  questions: readonly Question[],
  signal: AbortSignal,
): Promise<boolean[]> {
  const decisions: boolean[] = [];
  for (const question of questions) {
    decisions.push(await decide(policy, question, signal));
  }
  return decisions;
}

/** What an `AccessPolicy` must do, whatever its rules are. */
export const ACCESS_POLICY_CHECKS: readonly ConformanceCheck<PolicyUnderTest>[] =
  defineProviderChecks<PolicyUnderTest>({
    "decides on each permission for a principal and a bank that are new": async (
      policy,
      signal,
    ) => {
      await decideInTurn(policy, questionsAbout(PRINCIPAL, newBankId()), signal);
    },

    "decides on the whole service": async (policy, signal) => {
      await decideInTurn(policy, questionsAbout(PRINCIPAL, "*"), signal);
    },

    "decides for any form of principal": async (policy, signal) => {
      const questions = ODD_PRINCIPALS.flatMap((name) => questionsAbout(name, newBankId()));
      await decideInTurn(policy, questions, signal);
    },

    "denies a permission that it does not know": async (policy, signal) => {
      const asked = { principal: PRINCIPAL, bankId: newBankId(), operation: "Recall" };
      for (const permission of ["conformance", "", "*"]) {
        const isAllowed = await decide(policy, { ...asked, permission }, signal);
        assertSame(isAllowed, false, `allowed, for the unknown permission ${show(permission)}`);
      }
    },

    "decides alike when asked again, in another order or all at once": async (policy, signal) => {
      const questions = [newBankId(), "*"].flatMap((bank) => questionsAbout(PRINCIPAL, bank));
      const first = await decideInTurn(policy, questions, signal);
      const backwards = await decideInTurn(policy, questions.toReversed(), signal);
      assertSame(backwards.toReversed(), first, "Order must not change the decisions");
      const atOnce = await Promise.all(questions.map((each) => decide(policy, each, signal)));
      assertSame(atOnce, first, "Concurrent calls must not change the decisions");
    },
  });
