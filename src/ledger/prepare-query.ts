import {
  type Compilable,
  type CompiledQuery,
  type QueryResult,
  type RawBuilder,
  sql,
} from "kysely";
import type { Session, SqlDialect } from "./ledger.js";
import type { Schema } from "./schema.js";

/** Stands in a compiled query for the value of one name. */
class Slot<Values> {
  constructor(private readonly name: keyof Values) {}

  read(values: Values): unknown {
    return values[this.name];
  }
}

/** Gives the parameter that takes the value of this name at each run. */
export type SlotOf<Values> = <Name extends keyof Values>(name: Name) => RawBuilder<Values[Name]>;

export type PreparedQuery<Values, Row> = (
  session: Session,
  values: Values,
) => Promise<QueryResult<Row>>;

type Build<Values, Row> = (
  session: Session,
  slot: SlotOf<Values>,
  first: Values,
) => Compilable<Row> | RawBuilder<Row>;

function fill<Values>(parameter: unknown, values: Values, dialect: SqlDialect): unknown {
  if (!(parameter instanceof Slot)) {
    return parameter;
  }
  const value = parameter.read(values);
  return Array.isArray(value) ? dialect.toList(value) : value;
}

/**
 * A query that is built once for each dialect. Building one takes longer than SQLite takes to run
 * it, so this is for those that each recall or each retained item makes.
 */
export function prepareQuery<Values, Row>(build: Build<Values, Row>): PreparedQuery<Values, Row> {
  const compiled = new Map<SqlDialect, CompiledQuery<Row>>();
  const slot: SlotOf<Values> = (name) => sql`${new Slot<Values>(name)}`;
  return (session, values) => {
    const { db, dialect } = session;
    let query = compiled.get(dialect);
    if (query === undefined) {
      query = build(session, slot, values).compile(db);
      compiled.set(dialect, query);
    }
    const parameters = query.parameters.map((parameter) => fill(parameter, values, dialect));
    return db.executeQuery<Row>({ ...query, parameters });
  };
}

/** Inserts one row. Every row must have the same columns. */
export function prepareInsert<Table extends keyof Schema>(
  table: Table,
  ending: RawBuilder<unknown> = sql``,
): PreparedQuery<Schema[Table], unknown> {
  return prepareQuery((_, slot, first) => {
    const columns: RawBuilder<unknown>[] = [];
    const values: RawBuilder<unknown>[] = [];
    for (const column in first) {
      columns.push(sql.ref(column));
      values.push(slot(column));
    }
    return sql`insert into ${sql.table(table)} (${sql.join(columns)}) values (${sql.join(values)}) ${ending}`;
  });
}
