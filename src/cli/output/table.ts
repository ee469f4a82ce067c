import { printableLine } from "../../text/printable.js";

const NUMBER = /^[-+]?[\d.,]*%?$/;

/** Lays out rows under a header. Columns that hold only numbers are aligned to the right. */
export function formatTable(header: readonly string[], body: readonly string[][]): string {
  const rows = [header, ...body].map((row) => row.map(printableLine));
  const columns = header.map((_, index) => ({
    width: rows.reduce((widest, row) => Math.max(widest, row[index]?.length ?? 0), 0),
    isNumeric: body.every((row) => NUMBER.test(row[index] ?? "")),
  }));
  const formatRow = (row: readonly string[]): string => {
    const cells = columns.map(({ width, isNumeric }, index) => {
      const cell = row[index] ?? "";
      return isNumeric ? cell.padStart(width) : cell.padEnd(width);
    });
    return cells.join("  ").trimEnd();
  };
  return rows.map(formatRow).join("\n");
}
