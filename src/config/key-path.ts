/** Where a setting is, from the top of the configuration. */
export type KeyPath = readonly PropertyKey[];

/** A YAML mapping. */
export type Mapping = Record<string, unknown>;

/** A missing space, as in `{api_key:secret}`, makes a value part of its key: show the name only. */
const KEY_NAME = /^[\p{L}\p{N}_.-]{0,64}/u;

/** Whether a parsed value is a mapping. */
export function isMapping(value: unknown): value is Mapping {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function formatKey(key: PropertyKey): string {
  if (typeof key === "number") {
    return `[${key}]`;
  }
  const name = KEY_NAME.exec(String(key))?.[0];
  return name === key ? `.${name}` : `.${name}…`;
}

/** A path as an operator would write it, such as `deployment.port`. */
export function formatKeyPath(path: KeyPath): string {
  return path.map(formatKey).join("").replace(/^\./, "") || "the configuration";
}

/** A copy of `mapping` with one setting changed. Sections on the way are made as needed. */
export function withSetting(mapping: Mapping, path: readonly string[], value: unknown): Mapping {
  const [key, ...rest] = path;
  if (key === undefined) {
    return mapping;
  }
  if (rest.length === 0) {
    return { ...mapping, [key]: value };
  }
  const section = (Object.hasOwn(mapping, key) ? mapping[key] : undefined) ?? {};
  // A section of the wrong type stays, so that validation reports it.
  return isMapping(section) ? { ...mapping, [key]: withSetting(section, rest, value) } : mapping;
}
