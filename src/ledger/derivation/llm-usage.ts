import { type SqlBool, sql } from "kysely";
import type { Session } from "../ledger.js";
import type { LlmUsageRow } from "../tables/derivation.js";

export type UsageKey = Pick<LlmUsageRow, "day" | "bank_id" | "purpose">;

/** Adds to the counts of one day, bank and purpose. */
export async function addLlmUsage(
  { db }: Session,
  usage: UsageKey & Partial<LlmUsageRow>,
): Promise<void> {
  const sum = (column: keyof LlmUsageRow) =>
    sql<number>`${sql.ref(`llm_usage.${column}`)} + ${sql.ref(`excluded.${column}`)}`;
  await db
    .insertInto("llm_usage")
    .values({ calls: 0, input_tokens: 0, output_tokens: 0, dropped: 0, ...usage })
    .onConflict((conflict) =>
      conflict.columns(["day", "bank_id", "purpose"]).doUpdateSet({
        calls: sum("calls"),
        input_tokens: sum("input_tokens"),
        output_tokens: sum("output_tokens"),
        dropped: sum("dropped"),
      }),
    )
    .execute();
}

export interface UsagePage {
  /** Empty for every bank. */
  readonly bankId: string;
  readonly firstDay: string;
  /** The day, bank and purpose of the last row of the previous page. */
  readonly after: readonly string[];
  readonly limit: number;
}

export function loadLlmUsage({ db }: Session, page: UsagePage): Promise<LlmUsageRow[]> {
  const [day = "", bankId = "", purpose = ""] = page.after;
  return db
    .selectFrom("llm_usage")
    .selectAll()
    .where("day", ">=", page.firstDay)
    .where(sql<SqlBool>`(day, bank_id, purpose) > (${day}, ${bankId}, ${purpose})`)
    .$if(page.bankId !== "", (query) => query.where("bank_id", "=", page.bankId))
    .orderBy("day")
    .orderBy("bank_id")
    .orderBy("purpose")
    .limit(page.limit)
    .execute();
}
