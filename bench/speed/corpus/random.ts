import assert from "node:assert";
import { createHash } from "node:crypto";

/** Draws that the same seed repeats. */
export interface Random {
  /** From 0, below 1. */
  fraction(): number;
  /** A whole number from 0, below `limit`. */
  below(limit: number): number;
  chance(probability: number): boolean;
  /** From the standard normal distribution. */
  normal(): number;
  pick<Item>(items: readonly Item[]): Item;
}

const MODULUS = 2 ** 31 - 1;
/** Park and Miller's, whose products stay exact in a double. */
const MULTIPLIER = 48_271;

export function createRandom(...seed: readonly (string | number)[]): Random {
  const digest = createHash("sha256").update(seed.join("/")).digest();
  let state = (digest.readUInt32LE() % (MODULUS - 1)) + 1;

  function fraction(): number {
    state = (state * MULTIPLIER) % MODULUS;
    return state / MODULUS;
  }

  const below = (limit: number): number => Math.floor(fraction() * limit);

  return {
    fraction,
    below,
    chance: (probability) => fraction() < probability,
    normal: () => Math.sqrt(-2 * Math.log(fraction())) * Math.cos(2 * Math.PI * fraction()),
    pick(items) {
      const item = items[below(items.length)];
      assert(item !== undefined, "There is nothing to pick from");
      return item;
    },
  };
}

/** Picks the item of rank r with a probability that falls as 1 / (r + offset). */
export function pickZipf<Item>(items: readonly Item[], offset: number, random: Random): Item {
  const rank = offset * (1 + items.length / offset) ** random.fraction() - offset;
  return items[Math.floor(rank)] ?? random.pick(items);
}
