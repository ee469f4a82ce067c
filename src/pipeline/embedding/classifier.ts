import { LRUCache } from "lru-cache";
import type { Embedding } from "../../ledger/records.js";
import { CATEGORY_ANCHORS } from "./categories.js";
import { dot, meanDirection } from "./vectors.js";

/** Lists of phrases whose mean is kept. Banks with the same phrases share an entry. */
const CACHED_MEANS = 2000;

/** The part of a bank's policy that decides categories. */
export interface CategorySettings {
  /** Each list replaces the built-in one of its name, and an empty one removes the category. */
  readonly default_anchors: Readonly<Record<string, readonly string[]>>;
  readonly classification_threshold: number;
}

/** Gives the category whose mean anchor is nearest to a text, or `unknown`. */
export type Classifier = (embedding: Pick<Embedding, "vectors">) => string;

export type ClassifierSource = (
  settings: CategorySettings,
  signal: AbortSignal,
) => Promise<Classifier>;

type Embed = (phrases: readonly string[], signal: AbortSignal) => Promise<Float32Array[]>;

/** Embeds the built-in anchors now, which proves the embedder, and a bank's own when first used. */
export async function prepareClassifiers(
  embed: Embed,
  startSignal: AbortSignal,
): Promise<ClassifierSource> {
  const builtIn = new Map<string, Float32Array>();
  const vectors = await embed(Object.values(CATEGORY_ANCHORS).flat(), startSignal);
  for (const [category, phrases] of Object.entries(CATEGORY_ANCHORS)) {
    builtIn.set(category, meanDirection(vectors.splice(0, phrases.length)));
  }
  const cache = new LRUCache<string, Float32Array>({ max: CACHED_MEANS });

  async function meanOf(phrases: readonly string[], signal: AbortSignal): Promise<Float32Array> {
    const key = JSON.stringify(phrases);
    const mean = cache.get(key) ?? meanDirection(await embed(phrases, signal));
    cache.set(key, mean);
    return mean;
  }

  return async (settings, signal) => {
    const means = new Map(builtIn);
    for (const [category, phrases] of Object.entries(settings.default_anchors)) {
      if (phrases.length === 0) {
        means.delete(category);
      } else {
        means.set(category, await meanOf(phrases, signal));
      }
    }
    return (embedding) => {
      const vector = meanDirection(embedding.vectors);
      let best = { category: "unknown", cosine: settings.classification_threshold };
      for (const [category, mean] of means) {
        const cosine = dot(vector, mean);
        if (cosine > best.cosine) {
          best = { category, cosine };
        }
      }
      return best.category;
    };
  };
}
