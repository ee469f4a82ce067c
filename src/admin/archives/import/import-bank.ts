import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { create } from "@bufbuild/protobuf";
import { codeToString } from "@connectrpc/connect/protocol-connect";
import {
  type ImportBankRequest,
  type ImportBankResponse,
  ImportBankResponseSchema,
  type LineError,
  LineErrorSchema,
} from "../../../../gen/astrocyte/v1/archives_pb.js";
import { limitExceeded } from "../../../errors/service-error.js";
import type { Call } from "../../../memory/use-cases.js";
import {
  checkAmount,
  checkBankId,
  checkChoice,
  checkCount,
  checkText,
} from "../../../memory/validation/fields.js";
import { findRestraining, restrain } from "../../../policy/homeostasis/restraint.js";
import type { AdminDependencies } from "../../dependencies.js";
import { findShortfall, readHeader } from "../format/frame.js";
import { ARCHIVE_LIMITS } from "../format/limits.js";
import { toRuns } from "../runs.js";
import { commitSlice, type LineFailure, type SliceOutcome } from "./commit-slice.js";
import { embedEntries } from "./embed-entries.js";
import { type Entry, type Line, readEntry } from "./read-entry.js";
import { CONFLICT_CHOICES, type ImportRun } from "./run.js";

/** The most that goes in one transaction, so that an import does not hold up other calls. */
const SLICE_LIMITS = { items: 50, size: 256 * 1024, sizeOf: ({ text }: Line) => text.length };

const FIRST_RECORD_LINE = 2;
const MAX_INT32 = 2 ** 31 - 1;

function toLines({ lines, firstLine }: ImportBankRequest): Line[] {
  checkCount(lines, "lines", ARCHIVE_LIMITS.runLines);
  const first = checkAmount(firstLine, "first_line") ?? FIRST_RECORD_LINE;
  if (first + lines.length > MAX_INT32) {
    throw limitExceeded("first_line", "leaves no numbers for the lines");
  }
  return lines
    .map((text, index) => ({ text, number: first + index }))
    .filter(({ text }) => text.trim() !== "");
}

/** An import never makes a bank noisy, but it is no way around a throttle or a pause. */
async function findHeldBack(
  { dependencies: { ledger, now }, bank }: ImportRun,
  lines: readonly Line[],
): Promise<LineFailure | undefined> {
  const verdict = await findRestraining(ledger, bank, now());
  if (verdict === undefined) {
    return undefined;
  }
  const { admitted, refusal } = await restrain(ledger, bank, verdict, lines.length);
  const first = lines[admitted];
  return first && { line: first.number, error: refusal };
}

/** Messages name the fields of a retain, where an archive calls the content `text`. */
function toLineError({ line, error }: LineFailure, { requestId }: Call): LineError {
  const rename = (words: string): string => words.replace(/^content\b/, "text");
  const detail = { ...error.toDetail(requestId), field: rename(error.field) };
  const item = { code: codeToString(error.code), message: rename(error.message), detail };
  return create(LineErrorSchema, { line, error: item });
}

function addOutcome(response: ImportBankResponse, outcome: SliceOutcome, call: Call): void {
  const { imported } = outcome;
  response.importedCount += imported.length + outcome.replayedCount;
  response.skippedCount += outcome.skippedCount;
  response.overwrittenCount += outcome.overwrittenCount;
  response.redactedCount += imported.filter(({ isRedacted }) => isRedacted).length;
  response.reusedEmbeddingCount += imported.filter(({ isReused }) => isReused).length;
  response.errors.push(...outcome.failures.map((failure) => toLineError(failure, call)));
}

/** Imports one run of an archive's lines. All that links it to other runs is in the ledger. */
export async function importBank(
  dependencies: AdminDependencies,
  request: ImportBankRequest,
  call: Call,
): Promise<ImportBankResponse> {
  const bankId = checkBankId(request.bankId);
  const run: ImportRun = {
    dependencies,
    header: readHeader(request.header),
    onConflict: checkChoice(request.onConflict, "on_conflict", CONFLICT_CHOICES) ?? "skip",
    importId: checkText(request.importId, "import_id"),
    bank: { bankId, policy: await dependencies.policies.forBank(bankId) },
    call,
    degraded: new Set(),
  };
  checkAmount(request.totalLines ?? 0, "total_lines");
  const lines = toLines(request);
  const heldBack = await findHeldBack(run, lines);
  const admitted = lines.filter(({ number }) => heldBack === undefined || number < heldBack.line);
  const response = create(ImportBankResponseSchema);
  let stopped = heldBack;
  let last: Entry | undefined;
  for (const slice of toRuns(admitted, SLICE_LIMITS)) {
    const entries = slice.map((line) => readEntry(run, line));
    const outcome = await commitSlice(run, await embedEntries(run, entries));
    addOutcome(response, outcome, call);
    if (outcome.stopped !== undefined) {
      stopped = outcome.stopped;
      break;
    }
    last = entries.at(-1);
    await yieldToEventLoop();
  }
  if (stopped !== undefined) {
    response.stopped = toLineError(stopped, call);
  } else if (request.totalLines !== undefined) {
    const endCount = last?.kind === "end" ? last.recordCount : undefined;
    response.incomplete = findShortfall(run.header, request.totalLines, endCount);
  }
  response.degraded = [...run.degraded];
  return response;
}
