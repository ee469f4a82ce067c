/** Refuses a misspelt option, which JavaScript would otherwise pass over: `tsl` for `tls`, say. */
export function checkKeys(what: string, options: object, known: readonly string[]): void {
  if (typeof options !== "object" || options === null) {
    throw new TypeError(`${what} must be an object`);
  }
  // A generated message may stand in for a plain object.
  const unknown = Object.keys(options).find((key) => key !== "$typeName" && !known.includes(key));
  if (unknown !== undefined) {
    throw new TypeError(`${what} has no ${unknown}. It takes: ${known.join(", ")}`);
  }
}
