import { ServiceError } from "../../../errors/service-error.js";
import { embedDrafts } from "../../../memory/embed-drafts.js";
import { readAllowance } from "../../../policy/homeostasis/allowance.js";
import { planVersion } from "./plan-version.js";
import type { Entry, VersionEntry } from "./read-entry.js";
import type { ImportRun } from "./run.js";

/** A forecast of the entries that will be stored with no vectors of their own. */
function findUnembedded(run: ImportRun, entries: readonly Entry[]): Promise<VersionEntry[]> {
  const { ledger, now } = run.dependencies;
  return ledger.read(async (session) => {
    const demand = { banks: [run.bank], operation: "retain", now: now() } as const;
    const allowance = await readAllowance(session, demand);
    const wanted: VersionEntry[] = [];
    for (const entry of entries) {
      if (entry.kind !== "version" || entry.isReused || allowance.refusal() !== undefined) {
        continue;
      }
      const plan = await planVersion(session, run, entry);
      if (!(plan instanceof ServiceError) && "previous" in plan) {
        allowance.take();
        wanted.push(entry);
      }
    }
    return wanted;
  });
}

/** Embeds ahead of the transaction, sparing the model what will be skipped or refused. */
export async function embedEntries(run: ImportRun, entries: readonly Entry[]): Promise<Entry[]> {
  const { dependencies, bank, call } = run;
  const wanted = dependencies.models === undefined ? [] : await findUnembedded(run, entries);
  const drafts = wanted.map(({ draft }) => draft);
  const results = await embedDrafts(dependencies, drafts, call, bank.policy);
  return entries.map((entry) =>
    entry.kind === "version" ? { ...entry, ...results?.[wanted.indexOf(entry)] } : entry,
  );
}
