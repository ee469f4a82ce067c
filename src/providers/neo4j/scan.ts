import { int } from "neo4j-driver";
import { z } from "zod";
import { RejectedError, type ScanPage } from "../../spi/index-store.js";
import type { Statement } from "./connection.js";

const PAGE_SIZE = 1000;

/** An index seek takes a range on one property only, so the rest of a bank is a seek of its own. */
const SCAN = `
  CALL () {
    MATCH (memory:Memory)
    USING INDEX SEEK memory:Memory(namespace, bank, id)
    WHERE memory.namespace = $page.namespace AND memory.bank = $page.bank AND memory.id > $page.id
    RETURN memory.bank AS bankId, memory.id AS id, memory
    ORDER BY memory.namespace, memory.bank, memory.id
    LIMIT $page.size
    UNION ALL
    MATCH (memory:Memory)
    USING INDEX SEEK memory:Memory(namespace, bank, id)
    WHERE memory.namespace = $page.namespace AND memory.bank > $page.bank AND memory.id IS NOT NULL
    RETURN memory.bank AS bankId, memory.id AS id, memory
    ORDER BY memory.namespace, memory.bank, memory.id
    LIMIT $page.size
  }
  RETURN bankId, id, memory.revision AS revision
  ORDER BY bankId, id
  LIMIT $page.size`;

/** The revision is null for an entry that was removed as the page was read. */
const stampRow = z.object({ bankId: z.string(), id: z.string(), revision: z.int().nullable() });
const position = z.tuple([z.string(), z.string()]);

function readCursor(cursor: string): z.output<typeof position> {
  try {
    return position.parse(JSON.parse(cursor));
  } catch {
    throw new RejectedError("The cursor is not one that the Neo4j store gave");
  }
}

/** The statement that lists the entries after `cursor`, by bank and then by id. */
export function scanStatement(namespace: string, cursor: string | undefined): Statement {
  const [bank, id] = cursor === undefined ? ["", ""] : readCursor(cursor);
  return { text: SCAN, parameters: { page: { namespace, bank, id, size: int(PAGE_SIZE) } } };
}

/** Reads `scanStatement`'s result. */
export function toScanPage(rows: readonly unknown[]): ScanPage {
  const listed = rows.map((row) => stampRow.parse(row));
  const stamps = listed.flatMap(({ bankId, id, revision }) =>
    revision === null ? [] : [{ bankId, id, revision }],
  );
  const last = listed[PAGE_SIZE - 1];
  return last === undefined
    ? { stamps }
    : { stamps, cursor: JSON.stringify([last.bankId, last.id]) };
}
