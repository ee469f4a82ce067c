import { Code, ConnectError } from "@connectrpc/connect";
import { RejectedError } from "../../spi/index-store.js";
import { printableLine } from "../../text/printable.js";

/** Room for a reason, and too little to flood a log. */
const MAX_TEXT_LENGTH = 300;

const REFUSALS = [Code.InvalidArgument, Code.FailedPrecondition, Code.OutOfRange];

/** A plugin's own words, made fit for one line of a log. */
export function pluginText(text: string, maxLength = MAX_TEXT_LENGTH): string {
  const line = printableLine(text.slice(0, maxLength + 1));
  return line.length > maxLength ? `${line.slice(0, maxLength).toWellFormed()}…` : line;
}

/** A plugin is down, late, or has answered nonsense. */
export class PluginError extends Error {
  override readonly name = "PluginError";
  /** Undefined when the call itself succeeded. */
  readonly status: Code | undefined;

  /** `problem` continues a sentence that starts with the plugin's name. */
  constructor(label: string, problem: string, status?: Code) {
    super(`The plugin ${label} ${problem}`);
    this.status = status;
  }
}

/** A plugin that is well has turned down one request. */
export class PluginRefusal extends RejectedError {
  readonly status: Code;

  constructor(label: string, problem: string, status: Code) {
    super(`The plugin ${label} ${problem}`);
    this.status = status;
  }
}

/** The gRPC status with which a call to a plugin failed, if it did. */
export function statusOf(error: unknown): Code | undefined {
  return error instanceof PluginError || error instanceof PluginRefusal ? error.status : undefined;
}

function nameOf(code: Code): string {
  return (Code[code] ?? "Unknown").replace(/(?<=.)[A-Z]/g, "_$&").toUpperCase();
}

/** What went wrong with a call, as the end of a sentence that starts with the plugin's name. */
export function describeFailure(method: string, error: unknown): string {
  const { code, rawMessage } = ConnectError.from(error);
  return code === Code.DeadlineExceeded
    ? `did not answer ${method} in time`
    : `failed ${method} with ${nameOf(code)}: ${pluginText(rawMessage)}`;
}

/**
 * Turns a failed call into an error of the host's own. The original is not kept as its cause: its
 * text is unbounded, and its status could be taken for a verdict on the host's caller.
 */
export function translateFailure(label: string, method: string, error: unknown): Error {
  const { code, rawMessage } = ConnectError.from(error);
  // Connect reports a reply that was cut short as INVALID_ARGUMENT too.
  const isRefusal = REFUSALS.includes(code) && !rawMessage.startsWith("protocol error");
  const problem = describeFailure(method, error);
  return isRefusal
    ? new PluginRefusal(label, problem, code)
    : new PluginError(label, problem, code);
}

/** Throws unless a reply is as the protocol says. `what` continues "The plugin returned". */
export function checkReply(
  plugin: { readonly label: string },
  isSound: boolean,
  what: string,
): asserts isSound {
  if (!isSound) {
    throw new PluginError(plugin.label, `returned ${what}`);
  }
}
