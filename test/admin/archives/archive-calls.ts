import type { ImportBankRequest } from "../../../gen/astrocyte/v1/archives_pb.js";
import { collect } from "../../server/scripted-server.js";
import { adminOf } from "../../support/policy.js";

type Target = { readonly url: string };
type InBank = { readonly bankId: string };
export type ImportFields = Partial<Pick<ImportBankRequest, "onConflict" | "importId">>;

export async function exportLines(service: Target, { bankId }: InBank, includeEmbeddings = false) {
  const replies = await collect(adminOf(service).exportBank({ bankId, includeEmbeddings }));
  return replies.flatMap(({ lines }) => lines);
}

/** Every line after the header, which alone names the bank and the time. */
export async function exportRecords(service: Target, bank: InBank, includeEmbeddings = false) {
  return (await exportLines(service, bank, includeEmbeddings))
    .slice(1)
    .map((line) => JSON.parse(line));
}

/** Imports a whole archive in one run. */
export function importLines(
  service: Target,
  { bankId }: InBank,
  [header, ...lines]: readonly string[],
  fields: ImportFields = {},
) {
  const totalLines = lines.filter((line) => line !== "").length;
  return adminOf(service).importBank({ bankId, header, lines, totalLines, ...fields });
}

/** An archive of another writer, with these records or raw lines. */
export function archiveOf(...records: (object | string)[]) {
  const header = { _ama_version: 1, provider: "test", memory_count: records.length };
  return [header, ...records].map((each) =>
    typeof each === "string" ? each : JSON.stringify(each),
  );
}
