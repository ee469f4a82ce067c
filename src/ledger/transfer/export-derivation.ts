import { sql } from "kysely";
import { isDerived } from "../derivation/origin.js";
import type { Session } from "../ledger.js";
import type { MemoryRecord } from "../records.js";
import type { DerivationKind } from "../tables/derivation.js";
import type { Cut } from "./cut.js";

/** How far an LLM has come with one kind of work on a version. */
export interface JobProgress {
  readonly kind: DerivationKind;
  readonly done: boolean;
  readonly read_length: number;
}

/** What an LLM has made of a version, and made it from. The lists hold ids of versions. */
export interface Derivation {
  readonly sourceVersionIds: string[];
  readonly outdates: string[];
  readonly outdatedBy: string[];
  readonly jobs: JobProgress[];
}

/** For each of these versions that anything rests on, the `sequence` of the last thing that does. */
async function findLastDerived(
  { db, dialect }: Session,
  bankId: string,
  ids: readonly string[],
): Promise<Map<string, number>> {
  const sequence = sql<number>`max((
    select sequence from memories
    where memories.bank_id = lineage.bank_id and memories.id = lineage.derived_id
  ))`;
  const rows = await db
    .selectFrom("lineage")
    .select(["source_version_id", sequence.as("sequence")])
    .where("bank_id", "=", bankId)
    .where(dialect.isAnyOf("source_version_id", ids))
    .groupBy("source_version_id")
    .execute();
  return new Map(rows.map((row) => [row.source_version_id, row.sequence]));
}

/** Reads the derivation of a page of versions, as it was at a cut. */
export async function loadDerivations(
  session: Session,
  cut: Cut,
  records: readonly MemoryRecord[],
): Promise<(record: MemoryRecord) => Derivation> {
  const { db, dialect } = session;
  const ids = records.map(({ id }) => id);
  const lineage = await db
    .selectFrom("lineage")
    .selectAll()
    .where("bank_id", "=", cut.bankId)
    .where(dialect.isAnyOf("derived_id", ids))
    .execute();
  const successors = db.selectFrom("successors").selectAll().where("bank_id", "=", cut.bankId);
  const older = await successors.where(dialect.isAnyOf("successor_id", ids)).execute();
  const newer = await successors.where(dialect.isAnyOf("version_id", ids)).execute();
  const jobs = await db
    .selectFrom("derivation_jobs")
    .select(["version_id", "kind", "state", "read_length"])
    .where("bank_id", "=", cut.bankId)
    .where(dialect.isAnyOf("version_id", ids))
    .orderBy("version_id")
    .orderBy("kind")
    .execute();
  // After the jobs, so that the work of any that was seen to be done is seen too.
  const lastDerived = await findLastDerived(session, cut.bankId, ids);

  function jobsOf(record: MemoryRecord): JobProgress[] {
    const own = jobs.filter((job) => job.version_id === record.id);
    const last = lastDerived.get(record.id);
    // What was derived after the cut is not exported, so that work is still to do.
    if (last !== undefined && last > cut.sequence) {
      return own.map(({ kind }) => ({ kind, done: false, read_length: 0 }));
    }
    // A version's jobs are deleted when it ends, which may have been since the cut.
    if (last !== undefined && own.length === 0 && !isDerived(record)) {
      return [{ kind: "extract", done: true, read_length: 0 }];
    }
    return own.map(({ kind, state, read_length }) => ({
      kind,
      done: state === "done",
      read_length,
    }));
  }

  return (record) => ({
    sourceVersionIds: lineage
      .flatMap((row) => (row.derived_id === record.id ? row.source_version_id : []))
      .sort()
      .sort((left, right) => record.derivedFrom.indexOf(left) - record.derivedFrom.indexOf(right)),
    outdates: older.flatMap((row) => (row.successor_id === record.id ? row.version_id : [])).sort(),
    outdatedBy: newer
      .flatMap((row) => (row.version_id === record.id ? row.successor_id : []))
      .sort(),
    jobs: jobsOf(record),
  });
}
