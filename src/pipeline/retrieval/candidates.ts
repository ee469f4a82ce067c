import { type EntryFilter, matchesFilter } from "../../spi/index-entry.js";
import { type Candidate, type Evidence, measure, type Probe } from "../ranking/evidence.js";
import type { Profile } from "../ranking/traits.js";
import type { BankRecords, Stretch } from "../records/bank-records.js";
import type { Arm } from "./recall-trace.js";

/** A turn is read with this many turns on each side of it. Tokens find their match further off. */
const CONTEXT_TURNS = { plain: { before: 2, after: 1 }, withTokens: { before: 4, after: 4 } };

const NEIGHBOUR: readonly Arm[] = ["neighbour"];

export interface CandidateLoad {
  readonly records: BankRecords;
  readonly proposals: ReadonlyMap<string, readonly Arm[]>;
  readonly probe: Probe;
  readonly filter: EntryFilter;
  readonly seeds: number;
}

function chooseSeeds(found: readonly Evidence[], count: number): Evidence[] {
  const strength = (evidence: Evidence): number => (evidence.cosine ?? 0) + evidence.coverage / 2;
  return found.toSorted((left, right) => strength(right) - strength(left)).slice(0, count);
}

/** Measures versions of the bank, with the turns around them. Those that fail the filter are left out. */
export async function toCandidates(
  profiles: readonly Profile[],
  { records, proposals, probe, filter, seeds: seedCount }: CandidateLoad,
): Promise<Candidate[]> {
  const reach = probe.tokens.length > 0 ? CONTEXT_TURNS.withTokens : CONTEXT_TURNS.plain;
  const measured = new Map<Profile, Evidence>();
  function toEvidence(profile: Profile): Evidence {
    let evidence = measured.get(profile);
    if (evidence === undefined) {
      evidence = measure(profile, probe);
      measured.set(profile, evidence);
    }
    return evidence;
  }

  const found = profiles.filter(({ record }) => matchesFilter(record, filter)).map(toEvidence);
  const seeds = chooseSeeds(found, seedCount);
  function stretchAround(evidence: Evidence): Stretch {
    const { sessionId, turn } = evidence.record;
    // A seed's neighbours become candidates, and need a context of their own.
    const extra = seeds.includes(evidence) ? 1 : 0;
    const first = Math.max(1, turn - reach.before - extra);
    return { sessionId, first, last: turn + reach.after + extra };
  }
  // A derived memory has its source's session, and no turn in it.
  const findTurn = await records.turns(() =>
    found.filter(({ record }) => record.turn > 0).map(stretchAround),
  );
  const near = ({ record }: Evidence, offset: number): Profile | undefined =>
    record.turn === 0 ? undefined : findTurn(record.sessionId, record.turn + offset);
  function measureNear(evidence: Evidence, offset: number): Evidence | undefined {
    const profile = offset === 0 ? evidence.profile : near(evidence, offset);
    return profile && toEvidence(profile);
  }
  function passageAround(evidence: Evidence): Map<number, Evidence> {
    const passage = new Map<number, Evidence>();
    for (let offset = -reach.before; offset <= reach.after; offset++) {
      const turn = measureNear(evidence, offset);
      if (turn !== undefined) {
        passage.set(offset, turn);
      }
    }
    return passage;
  }

  const neighbours = seeds
    .flatMap((seed) => [measureNear(seed, -1), measureNear(seed, 1)])
    .filter((evidence) => evidence !== undefined)
    .filter(({ record }) => matchesFilter(record, filter));
  return [...new Set([...found, ...neighbours])].map((own) => ({
    own,
    arms: proposals.get(own.record.id) ?? NEIGHBOUR,
    previous: measureNear(own, -1),
    beforePrevious: near(own, -2),
    next: measureNear(own, 1),
    passage: probe.tokens.length > 0 ? passageAround(own) : undefined,
  }));
}

/**
 * Loads what the arms proposed, with the turns around it. Only this bank's rows that pass the
 * filter come back, so a stale or faulty index can cost a hit but never add a wrong one.
 */
export async function loadCandidates(load: CandidateLoad): Promise<Candidate[]> {
  return toCandidates(await load.records.versions([...load.proposals.keys()]), load);
}
