import type { PollSettings } from "../../config/sections/sources.js";
import type { Ledger } from "../../ledger/ledger.js";
import { findPoll, registerPoll } from "../../ledger/polls.js";
import type { PollRow } from "../../ledger/tables/ingest.js";
import { digest } from "../../pipeline/digest.js";
import type { HttpClient } from "../../spi/outbound.js";
import { DAY_MS } from "../../text/calendar.js";
import type { Intake } from "../intake.js";
import { type Setback, toSetback } from "../setback.js";
import type { Health, Source } from "../source.js";
import { createGitHubClient } from "./client.js";
import type { Issue } from "./issue.js";
import { readUpdates } from "./read-updates.js";
import { storeIssues } from "./store-issues.js";
import { type Turn, takeTurn } from "./turn.js";

/** How often a replica looks whether a poll is due, and how the last one went. */
const CHECK_MS = 1000;

/** GitHub asks for a minute's wait at a secondary limit, and for more each time that it recurs. */
const FIRST_RETRY_MS = 60_000;
const LONGEST_RETRY_MS = 15 * 60_000;

export interface PollerOptions {
  readonly ledger: Ledger;
  readonly http: HttpClient;
  readonly intake: Intake;
  readonly now: () => number;
}

function healthOf({ failures, message, cause, polled_at }: PollRow): Health {
  if (failures > 0) {
    return { healthy: false, message, cause };
  }
  return { healthy: true, message: polled_at > 0 ? "Last poll succeeded" : "First poll under way" };
}

function retryDelay({ retryDelayMs }: Setback, failures: number): number {
  const backoffMs = Math.min(FIRST_RETRY_MS * 2 ** failures, LONGEST_RETRY_MS);
  // The wait is stored, so one absurd header must not stop the source for good.
  return Math.min(Math.max(retryDelayMs ?? backoffMs, FIRST_RETRY_MS), DAY_MS);
}

/** One step of a polled source, for `repeat`. Its schedule and health are in the ledger. */
export function createPoller(
  source: Source<PollSettings>,
  { ledger, http, intake, now }: PollerOptions,
): (signal: AbortSignal) => Promise<number> {
  const { url, repository, target, intervalSeconds } = source.settings;
  const key = { source_id: source.id, origin: digest(url, repository.toLowerCase(), target) };

  function isDue({ failures, polled_at, retry_at }: PollRow): boolean {
    return now() >= retry_at && (failures > 0 || now() >= polled_at + intervalSeconds * 1000);
  }

  function noteFailure(setback: Setback, failures: number): Partial<PollRow> {
    const { message, cause } = setback.toHealth();
    const delayMs = retryDelay(setback, failures);
    const fields = { cause, retry_after_seconds: delayMs / 1000 };
    source.log("warn", setback.event, message, fields);
    source.log("warn", "poll_failure", "A poll failed", { ...fields, failures: failures + 1 });
    return { failures: failures + 1, message, cause, retry_at: now() + delayMs };
  }

  /** Gives what to record of it. */
  async function poll(turn: Turn, signal: AbortSignal): Promise<Partial<PollRow>> {
    source.log("info", "poll_started", "A poll started", { interval_seconds: intervalSeconds });
    const storedBefore = source.counts.stored;
    const client = createGitHubClient(http, source.settings, now);
    const store = async (issues: readonly Issue[]): Promise<void> => {
      // A replica that has lost its turn could put an old text over a newer one.
      await turn.save({});
      await storeIssues(intake, source, issues, signal);
    };
    const advance = (time: number): Promise<void> => turn.save({ read_until: time });
    try {
      await readUpdates({ client, signal, store, advance }, turn.poll.read_until);
    } catch (error) {
      return signal.aborted ? {} : noteFailure(toSetback(error), turn.poll.failures);
    }
    const stored = source.counts.stored - storedBefore;
    source.log("info", "poll_success", "A poll succeeded", { stored });
    const retry_at = now() + Math.min(client.waitMs ?? 0, DAY_MS);
    return { polled_at: now(), retry_at, failures: 0, message: "", cause: "" };
  }

  async function step(signal: AbortSignal): Promise<number> {
    const seen = await ledger.read((session) => findPoll(session, key));
    if (seen === undefined) {
      await ledger.write((session) => registerPoll(session, key));
      return 0;
    }
    source.health = healthOf(seen);
    const turn = isDue(seen) ? await takeTurn(ledger, seen, now) : undefined;
    if (turn === undefined) {
      return CHECK_MS;
    }
    await turn.end(await poll(turn, AbortSignal.any([signal, turn.lost])));
    return 0;
  }

  return (signal) =>
    step(signal).catch((error: unknown) => {
      source.health = toSetback(error).toHealth();
      throw error;
    });
}
