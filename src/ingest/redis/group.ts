import { z } from "zod";
import type { StreamSettings } from "../../config/sections/sources.js";
import { describeError } from "../../errors/describe-error.js";
import type { Connection } from "./connection.js";

/** As many as one transaction of the ledger takes. */
const BATCH_SIZE = 32;

/** New entries end the wait at once. It bounds how late idle ones are reclaimed. */
const BLOCK_MS = 2000;

/** Lua can pass on fewer than 8,000 arguments, and a message has use for six fields. */
const MAX_COPIED_FIELDS = 1000;

/** One step, so that neither a crash nor a second replica copies an entry twice, or loses it. */
const SET_ASIDE = `
if #redis.call('XPENDING', KEYS[1], ARGV[1], ARGV[2], ARGV[2], 1) == 0 then return 0 end
redis.call('XADD', KEYS[2], '*', unpack(ARGV, 3))
return redis.call('XACK', KEYS[1], ARGV[1], ARGV[2])`;

const START = "0-0";

const bytes = z.instanceof(Buffer);
const text = bytes.transform(String);
const readReply = z
  .tuple([z.tuple([bytes, z.array(z.tuple([text, z.array(bytes).nullable()]))])])
  .nullable();
const claimReply = z.tuple([text, z.array(text), z.array(text).optional()]);
const groupsReply = z.array(z.array(z.union([text, z.number(), z.null()])));

export interface Entry {
  readonly id: string;
  /** Names and values in turn. Null if the entry has been deleted since it was delivered. */
  readonly fields: readonly Buffer[] | null;
}

/** One consumer's place in a consumer group. Each method rejects with a `Setback`. */
export interface Group {
  /** The oldest entries that this consumer was given, and has not acknowledged. */
  readPending(): Promise<Entry[]>;
  /** Waits a moment for entries that nobody has been given. */
  readNew(): Promise<Entry[]>;
  /** Makes some idle entries this consumer's own, and names those that were deleted meanwhile. */
  reclaim(): Promise<{ claimed: number; deletedIds: string[] }>;
  acknowledge(ids: readonly string[]): Promise<void>;
  /** Copies an entry to the dead-letter stream, after `notes`, and acknowledges it. */
  setAside(entry: Entry, notes: Record<string, string>): Promise<void>;
  /** How many entries nobody has been given yet. Redis cannot always tell. */
  readLag(): Promise<number | undefined>;
  close(): void;
}

/** Joins a group, which is created at the start of the stream if it is not there. */
export async function joinGroup(
  { call, close }: Connection,
  { topic, group, deadLetterTopic, claimIdleSeconds }: StreamSettings,
  consumer: string,
): Promise<Group> {
  await call("xgroup", "CREATE", topic, group, START, "MKSTREAM").catch((error: unknown) => {
    if (!describeError(error).includes("BUSYGROUP")) {
      close();
      throw error;
    }
  });
  let claimFrom = START;

  async function read(from: string): Promise<Entry[]> {
    const options = ["GROUP", group, consumer, "COUNT", BATCH_SIZE, "BLOCK", BLOCK_MS];
    const reply = readReply.parse(await call("xreadgroup", ...options, "STREAMS", topic, from));
    return (reply?.[0][1] ?? []).map(([id, fields]) => ({ id, fields }));
  }

  return {
    readPending: () => read(START),
    readNew: () => read(">"),
    async reclaim() {
      const options = [Math.ceil(claimIdleSeconds * 1000), claimFrom, "COUNT", BATCH_SIZE];
      const reply = await call("xautoclaim", topic, group, consumer, ...options, "JUSTID");
      const [next, ids, deletedIds = []] = claimReply.parse(reply);
      claimFrom = next;
      return { claimed: ids.length, deletedIds };
    },
    async acknowledge(ids) {
      if (ids.length > 0) {
        await call("xack", topic, group, ...ids);
      }
    },
    async setAside({ id, fields }, notes) {
      const copy = [
        ...Object.entries(notes).flat(),
        ...(fields ?? []).slice(0, 2 * MAX_COPIED_FIELDS),
      ];
      await call("eval", SET_ASIDE, 2, topic, deadLetterTopic, group, id, ...copy);
    },
    async readLag() {
      const groups = groupsReply.parse(await call("xinfo", "GROUPS", topic));
      const own = groups.find((pairs) => pairs[1] === group) ?? [];
      const lag = own.find((_, index) => index % 2 === 1 && own[index - 1] === "lag");
      return typeof lag === "number" ? lag : undefined;
    },
    close,
  };
}
