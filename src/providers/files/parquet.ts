import { ByteWriter, parquetWriteRows, type SchemaElement } from "hyparquet-writer";
import type { FileFormat, SpooledRow } from "./file-format.js";
import type { Row } from "./row.js";

/** Encoding a group blocks the event loop, so they are smaller than a warehouse would choose. */
const ROW_GROUP_SIZE = 2048;

type ColumnType = Omit<SchemaElement, "name">;

const TEXT: ColumnType = { type: "BYTE_ARRAY", converted_type: "UTF8" };

const COLUMN_TYPES: Record<keyof Row, ColumnType> = {
  event_id: TEXT,
  bank_id: TEXT,
  sequence: { type: "INT64" },
  type: TEXT,
  // Microseconds in UTC, as in Iceberg. Without the logical type, readers take it for local time.
  timestamp: {
    type: "INT64",
    converted_type: "TIMESTAMP_MICROS",
    logical_type: { type: "TIMESTAMP", isAdjustedToUTC: true, unit: "MICROS" },
  },
  principal: TEXT,
  request_id: TEXT,
  trace_id: TEXT,
  data: TEXT,
};

const COLUMNS = Object.entries(COLUMN_TYPES).map(
  ([name, type]): SchemaElement => ({ name, ...type, repetition_type: "REQUIRED" }),
);

async function* toRecords(
  rows: AsyncIterable<SpooledRow>,
): AsyncIterable<Record<keyof Row, unknown>> {
  for await (const { row } of rows) {
    yield {
      ...row,
      sequence: BigInt(row.sequence),
      timestamp: new Date(row.timestamp),
      data: JSON.stringify(row.data),
    };
  }
}

export const PARQUET: FileFormat = {
  extension: "parquet",
  async *encode(rows) {
    const writer = new ByteWriter();
    await parquetWriteRows({
      writer,
      rows: toRecords(rows),
      columns: COLUMNS.map(({ name }) => ({ name })),
      schema: [{ name: "event", num_children: COLUMNS.length }, ...COLUMNS],
      rowGroupSize: ROW_GROUP_SIZE,
    });
    yield writer.getBytes();
  },
};
