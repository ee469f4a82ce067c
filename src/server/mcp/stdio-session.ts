import { Readable } from "node:stream";
import { finished } from "node:stream/promises";
import { setImmediate } from "node:timers/promises";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import { ErrorCode } from "@modelcontextprotocol/sdk/types.js";
import { LIMITS } from "../../memory/limits.js";
import { createDrain, type Drain } from "../drain.js";
import { readLines } from "./stdio-lines.js";

export interface SessionOptions {
  /** Ends the session, as the end of standard input does. */
  readonly stopped: Promise<unknown>;
  /** How long running calls may then go on. */
  readonly graceMs: number;
}

/** Starts the transport and answers its messages. Each running call holds the drain. */
export type Attach = (transport: Transport, drain: Drain) => Promise<void>;

/** Speaks on standard input and output until the input ends and its calls have been answered. */
export async function runStdioSession(attach: Attach, options: SessionOptions): Promise<void> {
  const drain = createDrain();
  const lines = Readable.from(
    readLines(process.stdin, () => {
      refuse(ErrorCode.InvalidRequest, `a line is larger than ${LIMITS.requestBytes} bytes`);
    }),
  );
  // The lines are within the limit already.
  const maxBufferSize = Number.POSITIVE_INFINITY;
  const transport = new StdioServerTransport(lines, process.stdout, { maxBufferSize });

  function refuse(code: ErrorCode, message: string): void {
    void transport.send({ jsonrpc: "2.0", error: { code, message } });
  }

  // The parser's own message is not passed on, since it quotes the line.
  transport.onerror = (error) =>
    error instanceof SyntaxError
      ? refuse(ErrorCode.ParseError, "a line is not JSON: send one message a line, in UTF-8")
      : refuse(ErrorCode.InvalidRequest, "a line is not one JSON-RPC 2.0 message");
  // Each reply that waits for a slow reader listens, which Node would take for a leak.
  process.stdout.setMaxListeners(0);
  await attach(transport, drain);
  await Promise.race([finished(lines).catch(() => undefined), options.stopped]);
  lines.pause();
  // The last messages need a turn to reach their handlers, and the last replies one to be written.
  await setImmediate();
  await drain.run(options.graceMs);
  await setImmediate();
  await transport.close();
}
