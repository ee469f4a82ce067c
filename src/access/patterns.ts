/** Whether `value` matches a pattern in which `*` stands for any characters, and nothing else is special. */
export function matchesPattern(pattern: string, value: string): boolean {
  const [first = "", ...rest] = pattern.split("*");
  const last = rest.pop();
  if (last === undefined) {
    return value === pattern;
  }
  if (!value.startsWith(first)) {
    return false;
  }
  let position = first.length;
  for (const part of rest) {
    const found = value.indexOf(part, position);
    if (found === -1) {
      return false;
    }
    position = found + part.length;
  }
  return value.length - last.length >= position && value.endsWith(last);
}
