import type { PiiPolicy } from "../bank-policy.js";
import { createPiiScanner, type PiiMatch } from "../pii/scan.js";

/** A match, with what the policy does about it. */
export interface Finding extends PiiMatch {
  readonly action: PiiPolicy["action"];
}

/** Compiling patterns costs more than most scans, and resolved policies are reused. */
const scanners = new WeakMap<PiiPolicy, (text: string) => PiiMatch[]>();

/** The personal data in a text, in order. None if the policy does not look for any. */
export function findPii(text: string, policy: PiiPolicy): Finding[] {
  if (policy.mode === "disabled" || text === "") {
    return [];
  }
  const scan = scanners.get(policy) ?? createPiiScanner(policy);
  scanners.set(policy, scan);
  return scan(text).map((match) => {
    const override = policy.type_overrides[match.type];
    return {
      ...match,
      action: override?.action ?? policy.action,
      replacement: override?.replacement ?? match.replacement,
    };
  });
}

/** Replaces the findings that the policy does not let through. */
export function redact(text: string, findings: readonly Finding[]): string {
  let redacted = "";
  let position = 0;
  for (const { start, end, replacement } of findings.filter(({ action }) => action !== "warn")) {
    redacted += text.slice(position, start) + replacement;
    position = end;
  }
  return redacted + text.slice(position);
}

/** A text that is not stored, such as a query, without what any of the policies would keep out. */
export function maskText(text: string, policies: readonly PiiPolicy[]): string {
  return [...new Set(policies)].reduce(
    (masked, policy) => redact(masked, findPii(masked, policy)),
    text,
  );
}
