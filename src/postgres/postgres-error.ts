import pg from "pg";
import { describeError } from "../errors/describe-error.js";
import { TimeLimitError } from "../errors/time-limit.js";

/** What a failure means for the caller. */
export type FailureKind =
  /** The server cannot be reached, or cannot serve for now. */
  | "outage"
  | "timeout"
  /** It rolled the transaction back in favour of another. */
  | "conflict"
  /** It will not take these values. */
  | "data"
  | "statement";

/** By SQLSTATE or its class. The first match counts. */
const KINDS: readonly (readonly [RegExp, FailureKind])[] = [
  // Cancelled statement, lock not granted, idle or overlong transaction.
  [/^(57014|55P03|25P03|25P04)/, "timeout"],
  // Serialisation failure, deadlock.
  [/^(40001|40P01)/, "conflict"],
  // Connection, read-only server, resources such as disk, shutdown, input and output.
  [/^(08|25006|53|57|58)/, "outage"],
  // Bad value, broken constraint, size limit.
  [/^(22|23|54)/, "data"],
];

/** A failure of PostgreSQL or of the way to it, without the row values that the driver's holds. */
export class PostgresError extends Error {
  override readonly name = "PostgresError";
  readonly kind: FailureKind;
  /** The SQLSTATE, if the server sent one. */
  readonly code: string | undefined;

  constructor(kind: FailureKind, message: string, code?: string) {
    super(message, kind === "timeout" ? { cause: new TimeLimitError(message) } : undefined);
    this.kind = kind;
    this.code = code;
  }
}

/** Classifies what the driver threw. A server's error of no known kind is given `otherwise`. */
export function toPostgresError(error: unknown, otherwise: FailureKind): PostgresError {
  if (!(error instanceof pg.DatabaseError)) {
    const kind = error instanceof TimeLimitError ? "timeout" : "outage";
    return new PostgresError(kind, describeError(error));
  }
  const kind = KINDS.find(([pattern]) => pattern.test(error.code ?? ""))?.[1] ?? otherwise;
  const quotesValue = error.code?.startsWith("22");
  const message = quotesValue ? error.message.replace(/".*"/s, '"…"') : error.message;
  return new PostgresError(kind, message, error.code);
}

/** The transaction may or may not have committed, so running it again could apply it twice. */
export class UnknownOutcomeError extends Error {
  override readonly name = "UnknownOutcomeError";

  constructor(cause: PostgresError) {
    super("No answer came to a commit", { cause });
  }
}
