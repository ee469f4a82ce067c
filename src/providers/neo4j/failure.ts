import { Neo4jError } from "neo4j-driver";
import { RejectedError } from "../../spi/index-store.js";

/** The shapes of Neo4j's and of Node's error codes, which leave no room for quoted data. */
const STATUS_CODE = /^Neo(?:\.[A-Za-z]+){3}$/;
const SYSTEM_CODE = /\b(?:E[A-Z_]{4,30}|[A-Z_]*(?:CERT|SIGNATURE)[A-Z_]*)\b/;

const ADVICE = new Map([
  ["Neo.ClientError.Security.Unauthorized", "refused the login: check user and password"],
  [
    "Neo.ClientError.Security.AuthenticationRateLimit",
    "refused the login after too many failures: check user and password",
  ],
  ["Neo.ClientError.Security.CredentialsExpired", "wants this user's password to be changed"],
  ["Neo.ClientError.Security.Forbidden", "does not let this user read, write or create indexes"],
  ["Neo.ClientError.Database.DatabaseNotFound", "has no such database: check database"],
  ["Neo.ClientError.Cluster.NotALeader", "is not the cluster's leader: use a neo4j:// uri"],
  ["Neo.ClientError.Transaction.LockClientStopped", "ended the query as it waited for a lock"],
  ["Neo.ClientError.Statement.SyntaxError", "cannot read the query: it must be 5.26 or later"],
]);

/** Faults of the data, which the same request would meet again. */
const REFUSALS = new Set([
  "Neo.ClientError.Schema.ConstraintValidationFailed",
  "Neo.ClientError.Statement.ArgumentError",
  "Neo.ClientError.Statement.SemanticError",
  "Neo.ClientError.Statement.TypeError",
  "Neo.ClientError.General.TransactionOutOfMemoryError",
]);

/** This refusal has only the code of any failed query. */
const OVERSIZED_KEY_WORDING = /too large to index/i;

/** What the losers get when several transactions create the same index or constraint. */
const CONFLICT_CODE = /^Neo\.TransientError\.Transaction\.|\.Schema\.\w+AlreadyExists$/;

/** The server rolled a transaction back for the sake of another. */
export class ConflictError extends Error {
  override readonly name = "ConflictError";
}

/** Names what the driver met on the way to the server. Its messages hold no query or parameter. */
function describeConnectionProblem(error: unknown): string {
  const message = error instanceof Error ? error.message : "";
  const code = SYSTEM_CODE.exec(message)?.[0];
  const label = code === undefined ? "" : ` (${code})`;
  if (message.includes("certificate is not trusted")) {
    return `has a certificate that is not trusted${label}: check uri and ca_file`;
  }
  if (message.includes("acquisition timed out")) {
    return "gave no connection in time: it is slow, or pool_size is too small";
  }
  return `could not be reached${label}`;
}

/**
 * An error that is safe to log. The server quotes property values in its messages, so neither the
 * original's text nor the original itself is kept.
 */
export function toSafeError(error: unknown, uri: string): Error {
  const server = `Neo4j at ${uri}`;
  if (!(error instanceof Neo4jError && STATUS_CODE.test(error.code))) {
    return new Error(`${server} ${describeConnectionProblem(error)}`);
  }
  if (OVERSIZED_KEY_WORDING.test(error.message)) {
    return new RejectedError(`${server} refused a name or id that is too long to index`);
  }
  if (REFUSALS.has(error.code)) {
    return new RejectedError(`${server} refused the data (${error.code})`);
  }
  if (CONFLICT_CODE.test(error.code)) {
    return new ConflictError(`${server} rolled the transaction back (${error.code})`);
  }
  return new Error(`${server} ${ADVICE.get(error.code) ?? "failed the query"} (${error.code})`);
}
