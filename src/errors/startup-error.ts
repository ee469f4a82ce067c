/** A mistake that the operator can fix, such as a bad setting. It is shown without a stack trace. */
export class StartupError extends Error {
  override readonly name = "StartupError";
}
