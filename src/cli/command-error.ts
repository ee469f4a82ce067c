/** A failure that the user can act on. It is shown without a stack trace, and the exit code is 1. */
export class CommandError extends Error {
  override readonly name = "CommandError";
}
