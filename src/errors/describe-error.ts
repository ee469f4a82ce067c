/** Chains of causes can be circular, and past this depth they only repeat each other. */
const MAX_CAUSES = 5;

/** An error's message followed by those of its causes, for an operator to read. */
export function describeError(error: unknown): string {
  const messages: string[] = [];
  let current = error;
  for (let depth = 0; depth < MAX_CAUSES && current !== undefined; depth++) {
    // A connection that failed on every address is an AggregateError with no message of its own.
    const source = current instanceof AggregateError ? (current.errors[0] ?? current) : current;
    const message = source instanceof Error ? source.message : String(source);
    if (!messages.some((earlier) => earlier.includes(message))) {
      messages.push(message);
    }
    current = source instanceof Error ? source.cause : undefined;
  }
  return messages.join(": ");
}
