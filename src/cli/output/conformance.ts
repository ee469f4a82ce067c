import type { CheckResult, ConformanceReport, Outcome } from "../../app/conformance/report.js";
import { printableLine } from "../../text/printable.js";

const LABELS: Record<Outcome, string> = { passed: "ok  ", failed: "FAIL", skipped: "skip" };

/** A check's line, with what was expected under a failure. A plugin's words stay on their line. */
export function formatResult({ name, outcome, detail }: CheckResult): string {
  const line = `  ${LABELS[outcome]}  ${name}`;
  if (outcome === "passed") {
    return line;
  }
  return `${line}${outcome === "failed" ? "\n        " : ": "}${printableLine(detail)}`;
}

export function formatVerdict({ plugin, conforms, counts }: ConformanceReport): string {
  const title = `${plugin.name} ${plugin.version}`.trim() || "The plugin";
  const shortfall = counts.failed > 0 ? "does not conform" : "was not checked to the end";
  const tally = `${counts.passed} passed, ${counts.failed} failed, ${counts.skipped} skipped`;
  return printableLine(
    `${title} at ${plugin.address} ${conforms ? "conforms" : shortfall}: ${tally}.`,
  );
}
