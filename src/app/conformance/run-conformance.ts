import { Code } from "@connectrpc/connect";
import { CHECK_LIMIT_MS } from "../../conformance/trial.js";
import { describeError } from "../../errors/describe-error.js";
import { statusOf } from "../../providers/plugin/failure.js";
import { kindName } from "../../providers/plugin/handshake.js";
import { PLUGIN_KINDS, type Plugin } from "../../providers/plugin/plugin.js";
import type { CheckResult, ConformanceReport, Outcome, SuiteResult } from "./report.js";
import { handshakeSuite, type PluginCheck, SUITES } from "./suites.js";

export interface RunOptions {
  /** As the protocol spells them. Empty: all that the plugin declares. */
  readonly kinds: readonly string[];
  /** Ends the run after the current check, which still removes what it wrote. */
  readonly stop: AbortSignal;
  readonly onResult?: (kind: string, result: CheckResult) => void;
}

function isOverdue(error: unknown): boolean {
  return error instanceof Error && error.name === "TimeoutError";
}

async function runCheck({ name, run }: PluginCheck): Promise<[CheckResult, isHung: boolean]> {
  try {
    const skip = await run();
    return [{ name, outcome: skip ? "skipped" : "passed", detail: skip?.skipped ?? "" }, false];
  } catch (error) {
    const overdue = `The check must end within ${CHECK_LIMIT_MS / 1000} s`;
    const detail = isOverdue(error) ? overdue : describeError(error);
    const isHung = isOverdue(error) || statusOf(error) === Code.DeadlineExceeded;
    return [{ name, outcome: "failed", detail }, isHung];
  }
}

async function runSuite(
  plugin: Plugin,
  kind: string,
  checks: readonly PluginCheck[],
  { stop, onResult }: RunOptions,
): Promise<SuiteResult> {
  const results: CheckResult[] = [];
  let obstacle: string | undefined;
  for (const check of checks) {
    obstacle ??= stop.aborted ? "the run was stopped" : undefined;
    let result: CheckResult = { name: check.name, outcome: "skipped", detail: obstacle ?? "" };
    if (obstacle === undefined) {
      const [found, isHung] = await runCheck(check);
      result = found;
      if (plugin.description === undefined) {
        obstacle = "the handshake failed";
      } else if (isHung) {
        // Each of the others would wait as long.
        obstacle = "the plugin did not answer an earlier check in time";
      }
    }
    results.push(result);
    onResult?.(kind, result);
  }
  return { kind, checks: results };
}

/** One failing check, for a kind that was asked for and that the plugin lacks. */
function undeclared(kind: string): PluginCheck[] {
  const error = new Error(`Describe must declare ${kind}, which was asked for`);
  return [{ name: "is declared", run: () => Promise.reject(error) }];
}

function toReport(plugin: Plugin, suites: SuiteResult[], stop: AbortSignal): ConformanceReport {
  const results = suites.flatMap((suite) => suite.checks);
  const count = (outcome: Outcome): number =>
    results.filter((result) => result.outcome === outcome).length;
  const { name = "", version = "" } = plugin.description ?? {};
  return {
    plugin: { address: plugin.label, name, version },
    conforms: count("failed") === 0 && !stop.aborted,
    counts: { passed: count("passed"), failed: count("failed"), skipped: count("skipped") },
    suites,
  };
}

/** Checks a plugin's handshake and health, and then each of its kinds, one check at a time. */
export async function runConformance(
  plugin: Plugin,
  options: RunOptions,
): Promise<ConformanceReport> {
  const suites = [await runSuite(plugin, "handshake", handshakeSuite(plugin), options)];
  const { description } = plugin;
  for (const kind of description === undefined ? [] : PLUGIN_KINDS) {
    const name = kindName(kind);
    const isDeclared = description?.[kind] !== undefined;
    if (options.kinds.length === 0 ? isDeclared : options.kinds.includes(name)) {
      const checks = isDeclared ? SUITES[kind](plugin) : undeclared(name);
      suites.push(await runSuite(plugin, name, checks, options));
    }
  }
  return toReport(plugin, suites, options.stop);
}
