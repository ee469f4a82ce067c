import type { Ledger } from "../../ledger/ledger.js";
import { updatePoll } from "../../ledger/polls.js";
import type { PollRow } from "../../ledger/tables/ingest.js";

/** How long a dead replica holds up the others. */
const LEASE_MS = 30_000;

/** Often enough that one renewal may fail. */
const RENEWAL_MS = LEASE_MS / 3;

/** One replica's right to poll a source. */
export interface Turn {
  /** The poll as it stood when the turn began. */
  readonly poll: PollRow;
  /** Aborts if another replica takes over. */
  readonly lost: AbortSignal;
  /** Records progress. Rejects if the turn is lost. */
  save(changes: Partial<PollRow>): Promise<void>;
  /** Records the result, unless the turn is lost, and makes way. */
  end(changes: Partial<PollRow>): Promise<void>;
}

/** Takes the turn, unless it is another replica's or one has had a turn since the poll was `seen`. */
export async function takeTurn(
  ledger: Ledger,
  seen: PollRow,
  now: () => number,
): Promise<Turn | undefined> {
  // In a ledger that one process owns, a lease can only be that of a process that has died.
  if (ledger.isShared && seen.leased_until > now()) {
    return undefined;
  }
  const claim = { turn: seen.turn + 1, leased_until: now() + LEASE_MS };
  const poll = await ledger.write((session) => updatePoll(session, seen, claim));
  if (poll === undefined) {
    return undefined;
  }
  const lost = new AbortController();
  const write = (changes: Partial<PollRow>): Promise<PollRow | undefined> =>
    ledger.write((session) => updatePoll(session, poll, changes));
  const save = async (changes: Partial<PollRow>): Promise<void> => {
    if ((await write({ ...changes, leased_until: now() + LEASE_MS })) === undefined) {
      lost.abort(new Error("Another replica has taken over the poll"));
    }
    lost.signal.throwIfAborted();
  };
  // A ledger that is down fails the poll's own next write, which reports it.
  const renewal = setInterval(() => save({}).catch(() => undefined), RENEWAL_MS);
  return {
    poll,
    lost: lost.signal,
    save,
    async end(changes) {
      clearInterval(renewal);
      await write({ ...changes, turn: poll.turn + 1, leased_until: 0 });
    },
  };
}
