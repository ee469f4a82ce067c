import type { Ledger } from "../../ledger/ledger.js";
import { loadTurns, loadVersions, type Turn } from "../../ledger/read-memories.js";
import type { EmbeddedRecord } from "../../ledger/records.js";
import { type EntryFilter, matchesFilter } from "../../spi/index-entry.js";
import { type Candidate, type Evidence, measure, type Probe } from "../ranking/evidence.js";
import type { Arm } from "./recall-trace.js";

/** A turn is read with this many turns on each side of it. Tokens find their match further off. */
const CONTEXT_TURNS = { plain: 2, withTokens: 4 };

export interface CandidateLoad {
  readonly bankId: string;
  readonly proposals: ReadonlyMap<string, Arm[]>;
  readonly probe: Probe;
  readonly filter: EntryFilter;
  /** The model of the probe's vector. */
  readonly model: string | undefined;
  readonly seeds: number;
}

function placeOf({ sessionId, turn }: EmbeddedRecord, offset = 0): string {
  return `${turn + offset} ${sessionId}`;
}

function chooseSeeds(found: readonly Evidence[], count: number): Set<Evidence> {
  const strength = (evidence: Evidence): number => (evidence.cosine ?? 0) + evidence.coverage / 2;
  return new Set(found.toSorted((a, b) => strength(b) - strength(a)).slice(0, count));
}

function missingTurns(
  found: readonly Evidence[],
  seeds: ReadonlySet<Evidence>,
  known: ReadonlyMap<string, Evidence>,
  contextTurns: number,
): Turn[] {
  const missing = new Map<string, Turn>();
  for (const evidence of found.filter(({ record }) => record.turn > 0)) {
    const { record } = evidence;
    // A seed's neighbours become candidates, and need a context of their own.
    const reach = contextTurns + (seeds.has(evidence) ? 1 : 0);
    for (let offset = Math.max(-reach, 1 - record.turn); offset <= reach; offset++) {
      if (!known.has(placeOf(record, offset))) {
        missing.set(placeOf(record, offset), [record.sessionId, record.turn + offset]);
      }
    }
  }
  return [...missing.values()];
}

/**
 * Loads what the arms proposed, with the turns around it. Only this bank's rows that pass the
 * filter come back, so a stale or faulty index can cost a hit but never add a wrong one.
 */
export async function loadCandidates(ledger: Ledger, load: CandidateLoad): Promise<Candidate[]> {
  const { bankId, proposals, probe, filter, model } = load;
  const withSigns = probe.tokens.length > 0;
  const scope = { bankId, model, withSigns };
  const contextTurns = withSigns ? CONTEXT_TURNS.withTokens : CONTEXT_TURNS.plain;
  const toEvidence = (record: EmbeddedRecord): Evidence => measure(record, probe);

  const records = await ledger.read((session) =>
    loadVersions(session, scope, [...proposals.keys()]),
  );
  const found = records.filter((record) => matchesFilter(record, filter)).map(toEvidence);
  // A derived memory has its source's session, and no turn in it.
  const foundTurns = found.filter(({ record }) => record.turn > 0);
  const turns = new Map(foundTurns.map((evidence) => [placeOf(evidence.record), evidence]));
  const seeds = chooseSeeds(found, load.seeds);
  const wanted = missingTurns(found, seeds, turns, contextTurns);
  if (wanted.length > 0) {
    const context = await ledger.read((session) => loadTurns(session, scope, wanted, filter.asOf));
    for (const record of context) {
      turns.set(placeOf(record), toEvidence(record));
    }
  }
  const near = ({ record }: Evidence, offset: number): Evidence | undefined =>
    record.turn === 0 ? undefined : turns.get(placeOf(record, offset));
  const turnsAround = (evidence: Evidence): Map<number, Evidence> => {
    const around = new Map<number, Evidence>();
    for (let offset = -contextTurns; offset <= contextTurns; offset++) {
      const turn = offset === 0 ? evidence : near(evidence, offset);
      if (turn !== undefined) {
        around.set(offset, turn);
      }
    }
    return around;
  };

  const neighbours = [...seeds]
    .flatMap((seed) => [near(seed, -1), near(seed, 1)])
    .filter((evidence) => evidence !== undefined)
    .filter(({ record }) => matchesFilter(record, filter));
  return [...new Set([...found, ...neighbours])].map((evidence) => ({
    ...evidence,
    arms: proposals.get(evidence.record.id) ?? ["neighbour"],
    turns: turnsAround(evidence),
  }));
}
