import { sql } from "kysely";
import { StartupError } from "../errors/startup-error.js";
import { readFormatVersion } from "./format-version.js";
import type { Session } from "./ledger.js";
import { createLedger } from "./migrations/0001/create-ledger.js";

export type Migration = (session: Session) => Promise<void>;

/** A ledger's format version is the number of these that it has had. Append; never edit. */
export const MIGRATIONS: readonly Migration[] = [createLedger];

/** Throws if a ledger of format version `found` was written by a later release. */
export function refuseNewerFormat(found: number, migrations = MIGRATIONS): void {
  if (found > migrations.length) {
    throw new StartupError(
      `The ledger has format version ${found}, but this release reads up to ${migrations.length}. Upgrade Astrocyte.`,
    );
  }
}

/**
 * Brings a ledger to the current format, and returns how many migrations that took. Run it in a
 * transaction that excludes other migrators, so that a failure or a crash changes nothing.
 * (Kysely's own migrator uses no transaction on SQLite.)
 */
export async function migrate(
  session: Session,
  migrations: readonly Migration[] = MIGRATIONS,
): Promise<number> {
  await sql`create table if not exists ledger_format (version integer primary key)`.execute(
    session.db,
  );
  const found = await readFormatVersion(session);
  refuseNewerFormat(found, migrations);
  for (const [index, migration] of migrations.entries()) {
    if (index >= found) {
      await migration(session);
      await sql`insert into ledger_format (version) values (${index + 1})`.execute(session.db);
    }
  }
  return migrations.length - found;
}
