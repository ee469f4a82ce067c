import { sql } from "kysely";
import type { Session } from "./ledger.js";
import type { BankRow } from "./schema.js";
import type { LlmUsageRow } from "./tables/derivation.js";

export type BankSize = Pick<BankRow, "id" | "memory_count">;

export type LlmTotal = Pick<LlmUsageRow, "purpose" | "input_tokens" | "output_tokens">;

function sumOf(column: string) {
  return sql<number>`cast(coalesce(sum(${sql.ref(column)}), 0) as bigint)`;
}

/** How many banks there are, and how many current memories in them all. */
export function countBanks({ db }: Session): Promise<{ banks: number; memories: number }> {
  return db
    .selectFrom("banks")
    .select([sql<number>`count(*)`.as("banks"), sumOf("memory_count").as("memories")])
    .executeTakeFirstOrThrow();
}

/** At most `limit` banks: those of `preferred` that exist, and then the first by id. */
export async function loadBankSizes(
  { db, dialect }: Session,
  preferred: readonly string[],
  limit: number,
): Promise<BankSize[]> {
  const banks = db.selectFrom("banks").select(["id", "memory_count"]).orderBy("id").limit(limit);
  const first = await banks.where(dialect.isAnyOf("id", preferred)).execute();
  const rest = first.length < limit ? await banks.execute() : [];
  const byId = new Map([...first, ...rest].map((bank) => [bank.id, bank]));
  return [...byId.values()].slice(0, limit);
}

/** The tokens that all banks have spent on one day, by purpose. */
export function sumLlmUsage({ db }: Session, day: string): Promise<LlmTotal[]> {
  return db
    .selectFrom("llm_usage")
    .select([
      "purpose",
      sumOf("input_tokens").as("input_tokens"),
      sumOf("output_tokens").as("output_tokens"),
    ])
    .where("day", "=", day)
    .groupBy("purpose")
    .execute();
}
