import type { JsonObject } from "@bufbuild/protobuf";
import { z } from "zod";
import { invalidField } from "../../../errors/service-error.js";
import { checkText } from "../../../memory/validation/fields.js";
import { ARCHIVE_LIMITS } from "./limits.js";
import { countField, parseLine, readFields } from "./parse-line.js";
import { formatTime } from "./times.js";

/* The lines around an archive's records: the header, and the end line that shows it to be whole. */

const AMA_VERSION = 1;

/** The version of the fields and lines that this service adds to the format. */
const EXTENSION_VERSION = 1;

const headerSchema = z.object({
  _ama_version: z.literal(AMA_VERSION, `must be ${AMA_VERSION}, the only version that is read`),
  _ama_extension: z.literal(EXTENSION_VERSION, "is that of a later release").optional(),
  provider: z.string(),
  memory_count: countField,
});

export interface Header {
  readonly provider: string;
  readonly memoryCount: number;
  /** Whether it has this service's fields, and so an end line. */
  readonly isExtended: boolean;
}

export function writeHeader(bankId: string, at: number, memoryCount: number): string {
  return JSON.stringify({
    _ama_version: AMA_VERSION,
    bank_id: bankId,
    exported_at: formatTime(at),
    provider: "astrocyte-grpc",
    memory_count: memoryCount,
    _ama_extension: EXTENSION_VERSION,
  });
}

export function readHeader(line: string): Header {
  const object = parseLine(line, "header", ARCHIVE_LIMITS.headerBytes);
  if (!("_ama_version" in object)) {
    throw invalidField("header", "has no _ama_version, so this is not the start of an archive");
  }
  const fields = readFields(headerSchema, object, ["header"]);
  return {
    provider: checkText(fields.provider, "header.provider"),
    memoryCount: fields.memory_count,
    isExtended: fields._ama_extension !== undefined,
  };
}

/** `recordCount` is the number of lines between the header and this one. */
export function writeEnd(recordCount: number): string {
  return JSON.stringify({ _ama_end: true, record_count: recordCount });
}

/** The number of records that an end line vouches for. */
export function readEnd(object: JsonObject): number {
  return readFields(z.object({ record_count: countField }), object).record_count;
}

/** Why an archive with this many lines after its header is not whole, or empty. */
export function findShortfall(
  header: Header,
  lineCount: number,
  endCount: number | undefined,
): string {
  if (!header.isExtended) {
    return lineCount < header.memoryCount
      ? `its header counts ${header.memoryCount} memories, and it has ${lineCount}`
      : "";
  }
  if (endCount === undefined) {
    return "it does not finish with an end line, so it was cut short";
  }
  return lineCount - 1 < endCount
    ? `its end line counts ${endCount} records, and it has ${lineCount - 1}`
    : "";
}
