/**
 * A request could not leave. The message holds no secret. Clients that keep only an error's `code`
 * show that instead, so it names the cause too.
 */
export class OutboundError extends Error {
  override readonly name = "OutboundError";

  constructor(
    readonly code: string,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** `problem` continues a sentence that starts with the setting, and never quotes its value. */
export function badSetting(setting: string, problem: string): OutboundError {
  return new OutboundError("BAD_OUTBOUND_SETTING", `${setting} ${problem}`);
}
