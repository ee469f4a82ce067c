import { setTimeout as sleep } from "node:timers/promises";
import { type DescMessage, type JsonValue, type MessageShape, toJson } from "@bufbuild/protobuf";
import { printableBlock, printableLine } from "../../text/printable.js";

/** A reader of the log that has stalled must not keep the process from ending. */
const LOG_FLUSH_LIMIT_MS = 2000;

/** Writes to standard output with no line break after it. Control characters are escaped. */
export function printPiece(text: string): void {
  process.stdout.write(printableBlock(text));
}

/** Prints a command's result. */
export function print(text: string): void {
  printPiece(`${text}\n`);
}

/** Prints a value as JSON. The escapes that make it safe for a terminal are JSON's own. */
export function printJson(value: unknown): void {
  print(JSON.stringify(value, undefined, 2));
}

/** A message as proto JSON, with snake_case names and default values shown. */
export function toPrintedJson<Schema extends DescMessage>(
  schema: Schema,
  message: MessageShape<Schema>,
): JsonValue {
  return toJson(schema, message, { useProtoFieldName: true, alwaysEmitImplicit: true });
}

/** Prints a message as JSON. */
export function printMessage<Schema extends DescMessage>(
  schema: Schema,
  message: MessageShape<Schema>,
): void {
  printJson(toPrintedJson(schema, message));
}

/** Prints a remark on standard error, apart from the result. */
export function printNote(text: string): void {
  process.stderr.write(`${printableBlock(text)}\n`);
}

/** Prints a one-line warning on standard error. */
export function printWarning(text: string): void {
  printNote(`warning: ${printableLine(text)}`);
}

/** Prints an error on standard error. */
export function printError(text: string): void {
  printNote(`error: ${text}`);
}

/** Warns of the parts that a reply names in `degraded`, if any, and of what follows from that. */
export function warnIfDegraded(degraded: readonly string[], consequence: string): void {
  if (degraded.length > 0) {
    printWarning(`degraded (${[...new Set(degraded)].join(", ")}): ${consequence}`);
  }
}

/** Lets a command finish its work when its reader leaves early, as `| head` does. */
export function surviveClosedPipes(): void {
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") {
      printError(`cannot write the output: ${error.message}`);
      process.exitCode = 1;
    }
  });
  process.stderr.on("error", () => {
    // There is nowhere left to report it.
  });
}

function flush(stream: NodeJS.WriteStream): Promise<void> {
  return new Promise((resolve) => stream.write("", () => setImmediate(resolve)));
}

/** Resolves once all that was printed has been handed on, or has failed to be. */
export async function flushOutput(): Promise<void> {
  await flush(process.stdout);
  await Promise.race([flush(process.stderr), sleep(LOG_FLUSH_LIMIT_MS)]);
}
