/** Further than one edit in three letters, a name is another word rather than a slip. */
const LETTERS_PER_EDIT = 3;

function editDistance(left: string, right: string): number {
  let previous = Array.from({ length: right.length + 1 }, (_, column) => column);
  for (let row = 1; row <= left.length; row++) {
    const current = [row];
    for (let column = 1; column <= right.length; column++) {
      const replaced = (previous[column - 1] ?? 0) + (left[row - 1] === right[column - 1] ? 0 : 1);
      const insertedOrDeleted = Math.min(previous[column] ?? 0, current[column - 1] ?? 0) + 1;
      current.push(Math.min(replaced, insertedOrDeleted));
    }
    previous = current;
  }
  return previous[right.length] ?? 0;
}

/** The known name that `name` is most likely a misspelling of, if any is close. */
export function nearestName(name: string, knownNames: readonly string[]): string | undefined {
  let nearest: string | undefined;
  let nearestDistance = Number.POSITIVE_INFINITY;
  for (const known of knownNames) {
    const allowed = Math.ceil(known.length / LETTERS_PER_EDIT);
    if (Math.abs(name.length - known.length) > allowed) {
      continue;
    }
    const distance = editDistance(name.toLowerCase(), known.toLowerCase());
    if (distance <= allowed && distance < nearestDistance) {
      nearest = known;
      nearestDistance = distance;
    }
  }
  return nearest;
}
