import { create } from "@bufbuild/protobuf";
import { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import {
  type WatchEventsRequest,
  WatchEventsResponseSchema,
} from "../../gen/astrocyte/v1/events_pb.js";
import { invalidField, notConfigured, ServiceError } from "../errors/service-error.js";
import { type EventPage, loadEvents, loadStreams } from "../ledger/events/streams.js";
import type { Ledger, Session } from "../ledger/ledger.js";
import type { MemoryUseCases } from "../memory/use-cases.js";
import { checkBankId, checkNames } from "../memory/validation/fields.js";
import { toEvent } from "./event-message.js";
import type { StreamHeads } from "./stream-heads.js";

/** Keeps a response well under the 4 MiB that gRPC clients take, even if each event lists many ids. */
const PAGE_SIZE = 100;

/** Keeps proxies from closing a quiet stream, and bounds how long it outlives its caller's access. */
const HEARTBEAT_MS = 15_000;

/** Watchers come and go slowly. */
const FULL_RETRY_MS = 5000;

export interface WatchOptions {
  readonly ledger: Ledger;
  readonly heads: StreamHeads;
  readonly maxWatchers: number;
  /** False for an optional type that nobody has asked for. */
  readonly isRecorded: (type: string) => boolean;
  /** The names that a bank's events can have. */
  readonly typesOf: (bankId: string) => Promise<readonly string[]>;
}

interface Bounds {
  /** The last event that cannot be read, and the last that exists. */
  readonly pruned: number;
  readonly last: number;
  /** The last event before the bank's deletion. Its next owner must see none of those. */
  readonly hidden: number;
}

async function readBounds(session: Session, bankId: string): Promise<Bounds> {
  const [stream] = await loadStreams(session, [bankId]);
  const {
    pruned_sequence: pruned = 0,
    last_sequence: last = 0,
    deleted_sequence: deleted = 0,
  } = stream ?? {};
  return { pruned, last, hidden: Math.max(0, deleted - 1) };
}

function checkPosition(position: number, { pruned, last, hidden }: Bounds): number {
  const options = { field: "after_sequence" };
  if (position > last) {
    const message = `after_sequence is beyond the bank's last event, which is ${last}`;
    throw new ServiceError(ErrorReason.POSITION_EXPIRED, message, options);
  }
  if (Math.max(position, hidden) < pruned) {
    const message = `The events up to ${pruned} are no longer kept. Read the bank afresh, and watch from ${pruned} or later`;
    throw new ServiceError(ErrorReason.POSITION_EXPIRED, message, options);
  }
  return Math.max(position, hidden);
}

function chooseStart({ afterSequence, fromOldest }: WatchEventsRequest, bounds: Bounds): number {
  if (afterSequence === undefined) {
    return fromOldest ? bounds.pruned : bounds.last;
  }
  if (fromOldest) {
    throw invalidField("from_oldest", "cannot be set together with after_sequence");
  }
  if (afterSequence < 0n) {
    throw invalidField("after_sequence", "cannot be negative");
  }
  return Number(afterSequence);
}

async function checkTypes(
  options: WatchOptions,
  bankId: string,
  given: readonly string[],
): Promise<string[]> {
  const types = checkNames(given, "types");
  const known = types.length > 0 ? await options.typesOf(bankId) : [];
  for (const type of types) {
    if (!known.includes(type)) {
      throw invalidField("types", `must each be one of: ${known.join(", ")}`);
    }
    if (!options.isRecorded(type)) {
      throw notConfigured(`${type} is not recorded here. List it in events.record`, "types");
    }
  }
  return types;
}

async function readPage(
  session: Session,
  bankId: string,
  position: number,
  types: readonly string[],
): Promise<EventPage & { isLast: boolean }> {
  const bounds = await readBounds(session, bankId);
  const after = checkPosition(position, bounds);
  const page = await loadEvents(session, { bankId, after, through: bounds.last, types }, PAGE_SIZE);
  // Events that were pruned during the read must not pass for a range with none.
  checkPosition(after, await readBounds(session, bankId));
  return { ...page, isLast: page.through === bounds.last };
}

export function createWatchEvents(options: WatchOptions): MemoryUseCases["watchEvents"] {
  const { ledger, heads, maxWatchers } = options;
  const watchers = new Set<symbol>();

  function takePlace(signal: AbortSignal): () => void {
    signal.throwIfAborted();
    if (watchers.size >= maxWatchers) {
      throw new ServiceError(ErrorReason.OVERLOADED, "the server has too many watchers of events", {
        retryDelayMs: FULL_RETRY_MS,
      });
    }
    const place = Symbol();
    const leave = (): void => void watchers.delete(place);
    watchers.add(place);
    // A generator that is left at a `yield` never reaches its `finally`.
    signal.addEventListener("abort", leave);
    return leave;
  }

  return async function* (request, { signal }) {
    const bankId = checkBankId(request.bankId);
    const types = await checkTypes(options, bankId, request.types);
    const leave = takePlace(signal);
    try {
      const bounds = await ledger.read((session) => readBounds(session, bankId));
      let position = checkPosition(chooseStart(request, bounds), bounds);
      let hasMore = position < bounds.last;
      yield create(WatchEventsResponseSchema, { sequence: BigInt(position) });
      for (;;) {
        hasMore ||= await heads.waitBeyond(bankId, position, HEARTBEAT_MS, signal);
        signal.throwIfAborted();
        const page: EventPage & { isLast: boolean } = hasMore
          ? await ledger.read((session) => readPage(session, bankId, position, types))
          : { rows: [], through: position, isLast: true };
        position = page.through;
        hasMore = !page.isLast;
        const events = page.rows.map(toEvent);
        yield create(WatchEventsResponseSchema, { events, sequence: BigInt(position) });
      }
    } finally {
      leave();
    }
  };
}
