import { type EntryFilter, matchesFilter } from "../../spi/index-entry.js";
import {
  type Candidate,
  type Evidence,
  measureNearness,
  type Nearness,
  type Probe,
  toEvidence,
} from "../ranking/evidence.js";
import type { Profile } from "../ranking/profile.js";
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
  const strength = ({ cosine, isGuess, coverage }: Evidence): number =>
    (isGuess ? 0 : cosine) + coverage / 2;
  return found.toSorted((left, right) => strength(right) - strength(left)).slice(0, count);
}

/** Measures versions of the bank, with the turns around them. Those that fail the filter are left out. */
export async function toCandidates(
  profiles: readonly Profile[],
  { records, proposals, probe, filter, seeds: seedCount }: CandidateLoad,
): Promise<Candidate[]> {
  const reach = probe.tokens.length > 0 ? CONTEXT_TURNS.withTokens : CONTEXT_TURNS.plain;
  const measured = new Map<Profile, Nearness>();
  function measure(profile: Profile): Nearness {
    let nearness = measured.get(profile);
    if (nearness === undefined) {
      nearness = measureNearness(profile, probe);
      measured.set(profile, nearness);
    }
    return nearness;
  }
  const passes = ({ record }: Profile): boolean => matchesFilter(record, filter);
  const weigh = (profile: Profile): Evidence => toEvidence(measure(profile), probe.plan);

  const proposed = new Set(profiles.filter(passes));
  const found = [...proposed].map(weigh);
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
  function passageAround(own: Evidence): Map<number, Nearness> {
    const { sessionId, turn } = own.record;
    const passage = new Map<number, Nearness>();
    for (let offset = -reach.before; offset <= reach.after; offset++) {
      const near = turn === 0 ? undefined : findTurn(sessionId, turn + offset);
      const profile = offset === 0 ? own.profile : near;
      if (profile !== undefined) {
        passage.set(offset, measure(profile));
      }
    }
    return passage;
  }

  const neighbours = seeds
    .flatMap(({ profile }) => [profile.previous, profile.next])
    .filter((profile) => profile !== undefined)
    .filter((profile) => !proposed.has(profile) && passes(profile));
  return [...found, ...[...new Set(neighbours)].map(weigh)].map((own) => ({
    own,
    arms: proposals.get(own.record.id) ?? NEIGHBOUR,
    previous: own.profile.previous && measure(own.profile.previous),
    next: own.profile.next && measure(own.profile.next),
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
