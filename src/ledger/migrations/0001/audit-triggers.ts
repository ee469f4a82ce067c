import { sql } from "kysely";
import type { Session } from "../../ledger.js";

const REFUSAL = "'The audit log is append-only'";

const MOVE_HEAD =
  "update audit_heads set sequence = new.sequence, hash = new.hash where chain = new.chain";

const SQLITE_TRIGGERS = [
  `create trigger audit_records_move_head after insert on audit_records begin ${MOVE_HEAD}; end`,
  `create trigger audit_records_no_update before update on audit_records
    begin select raise(abort, ${REFUSAL}); end`,
  `create trigger audit_records_no_delete before delete on audit_records
    begin select raise(abort, ${REFUSAL}); end`,
  `create trigger audit_heads_no_delete before delete on audit_heads
    begin select raise(abort, ${REFUSAL}); end`,
];

const POSTGRES_TRIGGERS = [
  `create or replace function audit_move_head() returns trigger language plpgsql
    as $$ begin ${MOVE_HEAD}; return null; end $$`,
  `create or replace function audit_refuse() returns trigger language plpgsql
    as $$ begin raise exception ${REFUSAL}; end $$`,
  `create trigger audit_records_move_head after insert on audit_records
    for each row execute function audit_move_head()`,
  `create trigger audit_records_no_update before update on audit_records
    execute function audit_refuse()`,
  `create trigger audit_records_no_delete before delete or truncate on audit_records
    execute function audit_refuse()`,
  `create trigger audit_heads_no_delete before delete or truncate on audit_heads
    execute function audit_refuse()`,
];

/** Makes the audit log append-only, and has each record move its chain's head. */
export async function createAuditTriggers({ db, dialect }: Session): Promise<void> {
  const statements = dialect.triggerLanguage === "plpgsql" ? POSTGRES_TRIGGERS : SQLITE_TRIGGERS;
  for (const statement of statements) {
    await sql.raw(statement).execute(db);
  }
}
