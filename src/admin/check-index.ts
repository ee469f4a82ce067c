import { describeError } from "../errors/describe-error.js";
import { countDrift } from "../jobs/drift.js";
import { createDriftSources } from "../jobs/drift-sources.js";
import type { IndexTarget } from "../jobs/index-targets.js";
import { modelOf } from "../jobs/rebuild-tasks.js";
import { countTasks } from "../ledger/index-audit.js";
import { findIndexState, isRebuildDue } from "../ledger/index-state.js";
import type { Ledger } from "../ledger/ledger.js";
import { type Finding, probe } from "./probe.js";

const STORE_REMEDY =
  "Check that its store is running, and the store's settings. The index then catches up by itself.";

const WAIT_REMEDY =
  "A running server does this by itself, and logs what holds it up. With none, run `astrocyte reindex`.";

export interface IndexCheckOptions {
  readonly ledger: Ledger;
  readonly target: IndexTarget;
  readonly skipDrift: boolean;
}

async function compareWithLedger(
  { ledger, target, skipDrift }: IndexCheckOptions,
  identity: string,
  signal: AbortSignal,
): Promise<Finding> {
  const state = await ledger.read((session) => findIndexState(session, target.name));
  if (state !== undefined && state.location !== identity) {
    return {
      problem: `its model or store has changed: the ledger was indexed with ${state.location}`,
      remedy: `If that is not meant, restore the settings. Otherwise it must be rebuilt. ${WAIT_REMEDY}`,
    };
  }
  if (isRebuildDue(state)) {
    const remedy = `${WAIT_REMEDY} It waits until all replicas have the same model and stores.`;
    return { problem: "it awaits a rebuild", remedy };
  }
  if (target.isOpaque) {
    return { detail: `${identity}; it cannot be listed, so drift is not checked` };
  }
  if (skipDrift) {
    return {};
  }
  const sources = createDriftSources(ledger, target, modelOf(target, identity), signal);
  const drift = await countDrift(sources);
  const { missing, stale, extra } = drift;
  if (missing + stale + extra === 0) {
    return { drift };
  }
  return {
    drift,
    problem: `it has drifted from the ledger: ${missing} missing, ${stale} stale, ${extra} extra`,
    remedy: `Run \`astrocyte reindex ${target.name}\`.`,
  };
}

/** Checks that an index answers, is the one that the ledger was indexed into, and agrees with it. */
export async function checkIndex(
  options: IndexCheckOptions,
  signal: AbortSignal,
): Promise<Finding> {
  const { ledger, target } = options;
  const reached = target.isReady()
    ? await probe((limited) => target.prepare(limited), STORE_REMEDY, signal)
    : { problem: "it cannot be used without the embedding model", remedy: "Mend the embedder." };
  try {
    const compared =
      reached.detail === undefined ? {} : await compareWithLedger(options, reached.detail, signal);
    const { pending, overdue } = await ledger.read((session) => countTasks(session, target.name));
    const behind = { problem: `it is catching up, with ${overdue} to go`, remedy: WAIT_REMEDY };
    return { ...(overdue > 0 ? behind : {}), ...reached, ...compared, pendingTasks: pending };
  } catch (error) {
    signal.throwIfAborted();
    const problem = `it could not be compared with the ledger: ${describeError(error)}`;
    return { problem, remedy: "Check the ledger and the store, and try again.", ...reached };
  }
}
