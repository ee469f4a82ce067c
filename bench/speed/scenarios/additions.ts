import { forget } from "../server/calls.js";
import type { Channel } from "../server/channel.js";

const IDS_AT_ONCE = 500;

/** The memories that a scenario has added, which it forgets again to keep its banks at size. */
export interface Additions {
  add(bankId: string, memoryIds: readonly string[]): void;
  forgetAll(): Promise<void>;
}

export function trackAdditions(channel: Channel): Additions {
  const idsByBank = new Map<string, string[]>();
  return {
    add(bankId, memoryIds) {
      idsByBank.set(bankId, [...(idsByBank.get(bankId) ?? []), ...memoryIds]);
    },
    async forgetAll() {
      for (const [bankId, memoryIds] of idsByBank) {
        for (let start = 0; start < memoryIds.length; start += IDS_AT_ONCE) {
          await forget(channel, bankId, memoryIds.slice(start, start + IDS_AT_ONCE));
        }
      }
      idsByBank.clear();
    },
  };
}
