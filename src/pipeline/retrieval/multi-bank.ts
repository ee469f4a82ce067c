import type { MemoryRecord } from "../../ledger/records.js";

export const STRATEGIES = ["parallel", "cascade", "first_match"] as const;

export interface BankSelection {
  readonly bankIds: readonly string[];
  readonly strategy: (typeof STRATEGIES)[number];
  readonly weights: ReadonlyMap<string, number>;
  /** For `cascade`. */
  readonly enough: number;
}

interface Scored {
  readonly record: MemoryRecord;
  readonly score: number;
}

export interface BankResult<Match extends Scored> {
  /** Best first. */
  readonly matches: readonly Match[];
  readonly candidateCount: number;
}

/** Weighs the banks' matches and sorts them. Of a text that several banks hold, the best copy stays. */
function merge<Match extends Scored>(
  results: readonly BankResult<Match>[],
  selection: BankSelection,
): BankResult<Match> {
  const weightOf = (bankId: string): number => selection.weights.get(bankId) ?? 1;
  const scale = Math.max(1, ...selection.bankIds.map(weightOf));
  function weigh(match: Match): Match {
    const weight = weightOf(match.record.bankId);
    return weight === scale ? match : { ...match, score: (match.score * weight) / scale };
  }
  const weighted = results
    .flatMap((result) => result.matches.map(weigh))
    .sort((left, right) => right.score - left.score);

  const bankByText = new Map<string, string>();
  const isBestCopy = ({ record }: Match): boolean => {
    const holder = bankByText.get(record.text) ?? record.bankId;
    bankByText.set(record.text, holder);
    return holder === record.bankId;
  };
  return {
    matches: results.length > 1 ? weighted.filter(isBestCopy) : weighted,
    candidateCount: results.reduce((sum, result) => sum + result.candidateCount, 0),
  };
}

/** Searches banks as their strategy says, and merges what they give into one ranking. */
export async function searchBanks<Match extends Scored>(
  selection: BankSelection,
  search: (bankId: string) => Promise<BankResult<Match>>,
): Promise<BankResult<Match>> {
  if (selection.strategy === "parallel") {
    return merge(await Promise.all(selection.bankIds.map(search)), selection);
  }
  const enough = selection.strategy === "first_match" ? 1 : selection.enough;
  const results: BankResult<Match>[] = [];
  for (const bankId of selection.bankIds) {
    results.push(await search(bankId));
    if (merge(results, selection).matches.length >= enough) {
      break;
    }
  }
  return merge(results, selection);
}
