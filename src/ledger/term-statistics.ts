import { sql } from "kysely";
import type { Session } from "./ledger.js";
import { prepareQuery } from "./prepare-query.js";
import type { MemoryDraft } from "./records.js";

type Counted = Pick<MemoryDraft, "terms" | "termCount" | "speaker" | "links">;

/** The entry that counts the turns of speakers with this word in their name. No term starts so. */
export function speakerTerm(word: string): string {
  return `@${word}`;
}

/** The entry that counts the memories that link to an entity. No term starts so. */
export function entityTerm(entity: string): string {
  return `#${entity}`;
}

function distinctTerms(memory: Counted): Set<string> {
  const terms = new Set(memory.terms === "" ? [] : memory.terms.split(" "));
  for (const word of memory.speaker === "" ? [] : memory.speaker.split(" ")) {
    terms.add(speakerTerm(word));
  }
  for (const { entity } of memory.links) {
    terms.add(entityTerm(entity));
  }
  return terms;
}

/** Keeps a locked bank's counts in step as versions become current or stop being so. */
export async function updateStatistics(
  { db, dialect }: Session,
  bankId: string,
  change: { readonly added: readonly Counted[]; readonly removed: readonly Counted[] },
): Promise<void> {
  const differences = new Map<string, number>();
  let termCountDifference = 0;
  for (const [memories, sign] of [
    [change.added, 1],
    [change.removed, -1],
  ] as const) {
    for (const memory of memories) {
      termCountDifference += sign * memory.termCount;
      for (const term of distinctTerms(memory)) {
        differences.set(term, (differences.get(term) ?? 0) + sign);
      }
    }
  }
  const changed = [...differences].filter(([, difference]) => difference !== 0);
  // SQLite needs the WHERE to tell ON CONFLICT from the ON of a join.
  await sql`
    insert into terms (bank_id, term, memory_count)
    select ${bankId}, value ->> 0, cast(value ->> 1 as integer)
    from ${dialect.jsonElements(JSON.stringify(changed))} where true
    on conflict (bank_id, term)
    do update set memory_count = terms.memory_count + excluded.memory_count
  `.execute(db);
  if (change.removed.length > 0) {
    const lowered = changed.filter(([, difference]) => difference < 0).map(([term]) => term);
    await db
      .deleteFrom("terms")
      .where("bank_id", "=", bankId)
      .where(dialect.isAnyOf("term", lowered))
      .where("memory_count", "<=", 0)
      .execute();
  }
  await db
    .updateTable("banks")
    .set((eb) => ({
      memory_count: eb("memory_count", "+", change.added.length - change.removed.length),
      term_count: eb("term_count", "+", termCountDifference),
    }))
    .where("id", "=", bankId)
    .execute();
}

const selectCounts = prepareQuery<
  { bankId: string; terms: readonly string[] },
  { term: string; memory_count: number }
>(({ db, dialect }, slot) =>
  db
    .selectFrom("terms")
    .select(["term", "memory_count"])
    .where("bank_id", "=", slot("bankId"))
    .where(dialect.isAnyOf("term", slot("terms"))),
);

/** How many of the bank's current memories hold each term. Terms that none holds are left out. */
export async function countTerms(
  session: Session,
  bankId: string,
  terms: readonly string[],
): Promise<Map<string, number>> {
  const { rows } = await selectCounts(session, { bankId, terms });
  return new Map(rows.map((row) => [row.term, row.memory_count]));
}
