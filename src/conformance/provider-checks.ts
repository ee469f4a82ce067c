import type { ConformanceCheck, Skipped } from "./check.js";
import { CHECK_LIMIT_MS } from "./trial.js";

/** The most items that the host puts in one request, so a plugin gets the largest that it allows. */
export const FULL_BATCH = 256;

/** Text as users write it, and as a careless parser or tokenizer would trip on it. */
export const ODD_TEXTS = [
  "a",
  "记忆服务保存了这句话",
  "Ça coûte 5 € 🎉",
  "'quoted' \"twice\" \\ %s {0} ;--",
  "two\r\nlines\tand a tab",
  "?!",
];

export type ProviderCheckBody<Provider> = (
  provider: Provider,
  signal: AbortSignal,
) => Promise<Skipped | undefined>;

/** Makes checks, in the order given, for a kind of provider that keeps no entries. */
export function defineProviderChecks<Provider extends object>(
  bodies: Readonly<Record<string, ProviderCheckBody<Provider>>>,
): ConformanceCheck<Provider>[] {
  return Object.entries(bodies).map(([name, body]) => ({
    name,
    async run(subject) {
      const provider = await subject.open(subject.namespaces[0]);
      try {
        return await body(provider, AbortSignal.timeout(CHECK_LIMIT_MS));
      } finally {
        if ("close" in provider && typeof provider.close === "function") {
          await provider.close();
        }
      }
    },
  }));
}
