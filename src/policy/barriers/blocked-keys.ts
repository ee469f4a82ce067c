import type { JsonObject, JsonValue } from "@bufbuild/protobuf";

const WORD_BOUNDARY = /[^\p{L}\p{N}]+|(?<=[\p{Ll}\p{N}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/u;

function wordsOf(key: string): string[] {
  return key.split(WORD_BOUNDARY).flatMap((word) => (word === "" ? [] : word.toLowerCase()));
}

/** Whether some run of whole words spells the name, as `X-API-Key` and `apikey` spell `api_key`. */
function spells(words: readonly string[], name: string): boolean {
  return words.some((_, start) => {
    let run = "";
    for (let index = start; index < words.length && run.length < name.length; index++) {
      run += words[index];
    }
    return run === name;
  });
}

/** Removes blocked keys at any depth, and gives the keys that lead to each. */
export function dropBlockedKeys(
  metadata: JsonObject,
  blockedKeys: readonly string[],
): { metadata: JsonObject; dropped: string[][] } {
  const names = blockedKeys.map((key) => wordsOf(key).join(""));
  const dropped: string[][] = [];

  function filterObject(object: JsonObject, path: readonly string[]): JsonObject {
    const kept = Object.entries(object).flatMap(([key, value]) => {
      const words = wordsOf(key);
      if (names.some((name) => spells(words, name))) {
        dropped.push([...path, key]);
        return [];
      }
      return [[key, filterValue(value, [...path, key])] as const];
    });
    return Object.fromEntries(kept);
  }

  function filterValue(value: JsonValue, path: readonly string[]): JsonValue {
    if (Array.isArray(value)) {
      return value.map((element) => filterValue(element, path));
    }
    return typeof value === "object" && value !== null ? filterObject(value, path) : value;
  }

  return { metadata: names.length === 0 ? metadata : filterObject(metadata, []), dropped };
}
