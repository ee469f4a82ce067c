import type { Profile } from "../ranking/profile.js";

export type FindTurn = (sessionId: string, turn: number) => Profile | undefined;

/** Turns by their place, each of which knows the turns beside it. */
export interface Conversations {
  readonly find: FindTurn;
  /** Takes the place of any other turn of its number. A memory that is no turn is passed over. */
  add(profile: Profile): void;
  /** Does nothing if another has taken its place. */
  remove(profile: Profile): void;
}

/** Tells the turns around a place who holds it now. */
function introduce(turns: ReadonlyMap<number, Profile>, turn: number): void {
  const holder = turns.get(turn);
  const previous = turns.get(turn - 1);
  const next = turns.get(turn + 1);
  const afterNext = turns.get(turn + 2);
  if (holder !== undefined) {
    holder.beforePrevious = turns.get(turn - 2);
    holder.previous = previous;
    holder.next = next;
  }
  if (previous !== undefined) {
    previous.next = holder;
  }
  if (next !== undefined) {
    next.previous = holder;
    next.priors = undefined;
  }
  if (afterNext !== undefined) {
    afterNext.beforePrevious = holder;
    afterNext.priors = undefined;
  }
}

export function createConversations(): Conversations {
  const sessions = new Map<string, Map<number, Profile>>();
  return {
    find: (sessionId, turn) => sessions.get(sessionId)?.get(turn),
    add(profile) {
      const { sessionId, turn } = profile.record;
      if (turn > 0) {
        const turns = sessions.get(sessionId) ?? new Map<number, Profile>();
        sessions.set(sessionId, turns.set(turn, profile));
        introduce(turns, turn);
      }
    },
    remove(profile) {
      const { sessionId, turn } = profile.record;
      const turns = sessions.get(sessionId);
      if (turns?.get(turn) === profile) {
        turns.delete(turn);
        introduce(turns, turn);
        if (turns.size === 0) {
          sessions.delete(sessionId);
        }
      }
    },
  };
}
