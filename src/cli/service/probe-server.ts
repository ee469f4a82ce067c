import { connect } from "node:http2";
import { describeError } from "../../errors/describe-error.js";
import { CommandError } from "../command-error.js";

/** The server answers a probe within 8 seconds, even while its ledger hangs. */
const TIMEOUT_MS = 10_000;

const OK = 200;

function readStatus(url: string): Promise<number | undefined> {
  // A server's certificate seldom names loopback, and a probe neither sends nor reads a secret.
  const session = connect(url, { rejectUnauthorized: false });
  return new Promise<number | undefined>((resolve, reject) => {
    session.on("error", reject);
    const late = new Error(`it was silent for ${TIMEOUT_MS / 1000} seconds`);
    setTimeout(reject, TIMEOUT_MS, late).unref();
    session
      .request({ ":path": "/healthz" })
      .on("response", (headers) => resolve(headers[":status"]))
      .on("error", reject)
      .on("close", () => reject(new Error("it closed the connection")));
  }).finally(() => session.destroy());
}

/** Throws a `CommandError` unless the server at `url` says that it is serving. */
export async function probeServer(url: string): Promise<void> {
  const status = await readStatus(url).catch((error) => {
    throw new CommandError(`no answer from ${url}: ${describeError(error)}`);
  });
  if (status !== OK) {
    throw new CommandError(`${url} is not serving: /healthz answered ${status}`);
  }
}
