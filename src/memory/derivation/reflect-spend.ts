import { describeError } from "../../errors/describe-error.js";
import { settleTokens } from "../../policy/homeostasis/llm-spend.js";
import type { TokenUsage } from "../../spi/llm.js";
import type { MemoryDependencies } from "../dependencies.js";

/** Counts one of reflect's calls. It never rejects, since the answer has been paid for by then. */
export async function recordReflectSpend(
  { ledger, logger, now }: Pick<MemoryDependencies, "ledger" | "logger" | "now">,
  bankId: string,
  usage: TokenUsage,
): Promise<void> {
  const account = { bankId, purpose: "reflect", at: now() } as const;
  try {
    await ledger.write((session) => settleTokens(session, account, usage));
  } catch (error) {
    logger.warn({ cause: describeError(error) }, "A reflection's tokens were not counted");
  }
}
