import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import type { PollSettings } from "../../config/sections/sources.js";
import type { Intake } from "../intake.js";
import type { Source } from "../source.js";
import { type Issue, toMessage } from "./issue.js";

/** Stores issues, but no pull requests. It rejects if any must wait, so that the cursor stays. */
export async function storeIssues(
  intake: Intake,
  source: Source<PollSettings>,
  listed: readonly Issue[],
  signal: AbortSignal,
): Promise<void> {
  let issues = listed.filter((issue) => !issue.pull_request);
  for (let edition = 0; issues.length > 0; edition++) {
    const messages = issues.map((issue) => toMessage(source.settings.repository, issue, edition));
    const outcomes = await intake(source, messages, { signal });
    const editedAgain: Issue[] = [];
    for (const [index, issue] of issues.entries()) {
      const outcome = outcomes[index];
      if (outcome?.kind === "deferred") {
        throw outcome.error;
      }
      if (outcome?.kind !== "refused") {
        continue;
      }
      if (outcome.error.reason === ErrorReason.IDEMPOTENCY_KEY_REUSED) {
        editedAgain.push(issue);
      } else {
        source.log("warn", "message_refused", "An issue was passed over", {
          number: issue.number,
          reason: ErrorReason[outcome.error.reason],
          cause: outcome.error.message,
        });
      }
    }
    issues = editedAgain;
  }
}
