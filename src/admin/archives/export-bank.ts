import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { create } from "@bufbuild/protobuf";
import {
  type ExportBankRequest,
  type ExportBankResponse,
  ExportBankResponseSchema,
} from "../../../gen/astrocyte/v1/archives_pb.js";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { notConfigured, ServiceError, unavailable } from "../../errors/service-error.js";
import { appendAudit } from "../../ledger/audit/append-audit.js";
import { confirmClaim, findBank } from "../../ledger/banks.js";
import { appendEvents } from "../../ledger/events/append-events.js";
import type { Ledger, Session } from "../../ledger/ledger.js";
import { loadLessonPage } from "../../ledger/lessons.js";
import { type Cut, makeCut } from "../../ledger/transfer/cut.js";
import { loadExportPage } from "../../ledger/transfer/export-page.js";
import type { Call } from "../../memory/use-cases.js";
import { checkBankId } from "../../memory/validation/fields.js";
import type { AdminDependencies } from "../dependencies.js";
import { writeEnd, writeHeader } from "./format/frame.js";
import { writeLesson } from "./format/lesson-line.js";
import { writeVersion } from "./format/write-version.js";
import { toRuns } from "./runs.js";

/** Small enough that reading one page does not hold up other calls. */
const PAGE_SIZE = 128;

/** Well within what gRPC clients read by default. */
const MESSAGE_LIMITS = {
  items: PAGE_SIZE,
  size: 1024 * 1024,
  sizeOf: (line: string) => Buffer.byteLength(line),
};

interface Page {
  readonly lines: string[];
  readonly currentCount: number;
}

/** Runs a read, and then fails if the export must not go on. */
type Read = <Result>(work: (session: Session) => Promise<Result>) => Promise<Result>;

function noSuchBank(): ServiceError {
  return new ServiceError(ErrorReason.NOT_FOUND, "there is no such bank", { field: "bank_id" });
}

function requireModel({ models }: AdminDependencies): string {
  if (models === undefined) {
    throw notConfigured("An engine keeps its own embeddings", "include_embeddings");
  }
  const model = models.current();
  if (model === undefined) {
    throw unavailable("The embedding model");
  }
  return model.id;
}

function begin(
  { ledger, now }: AdminDependencies,
  request: ExportBankRequest,
  call: Call,
): Promise<Cut> {
  const bankId = checkBankId(request.bankId);
  return ledger.write(async (session) => {
    const origin = { bankId, author: call, at: now() };
    const cut = await makeCut(session, bankId, origin.at);
    if (cut === undefined) {
      throw noSuchBank();
    }
    const data = { memory_count: cut.memoryCount };
    const details = { ...data, include_embeddings: request.includeEmbeddings };
    await appendAudit(session, { ...origin, type: "bank.exported", details });
    await appendEvents(session, origin, [{ type: "on_export", data }]);
    return cut;
  });
}

/** A bank that is deleted meanwhile ends the export, since its name may pass to another owner. */
function createRead(ledger: Ledger, cut: Cut, call: Call): Read {
  return async (work) => {
    await yieldToEventLoop();
    call.signal.throwIfAborted();
    return ledger.read(async (session) => {
      const result = await work(session);
      const bank = await findBank(session, cut.bankId);
      if (bank?.created_at !== cut.bankCreatedAt) {
        throw noSuchBank();
      }
      confirmClaim(bank, call);
      return result;
    });
  };
}

async function* readPages(read: Read, cut: Cut, model: string | undefined): AsyncIterable<Page> {
  for (let after: number | undefined = 0; after !== undefined; ) {
    const query: { after: number; limit: number } = { after, limit: PAGE_SIZE };
    const versions = await read((session) => loadExportPage(session, cut, { ...query, model }));
    const current = versions.filter(({ endedAt }) => endedAt === undefined);
    yield { lines: versions.map(writeVersion), currentCount: current.length };
    after = versions[PAGE_SIZE - 1]?.record.sequence;
  }
  for (let after: string | undefined = ""; after !== undefined; ) {
    const query: { after: string; limit: number } = { after, limit: PAGE_SIZE };
    const lessons = await read((session) => loadLessonPage(session, cut.bankId, query));
    yield { lines: lessons.map(writeLesson), currentCount: 0 };
    after = lessons[PAGE_SIZE - 1]?.cue.id;
  }
}

/** Streams a bank as it stood when the call began, a page at a time, while others write to it. */
export async function* exportBank(
  dependencies: AdminDependencies,
  request: ExportBankRequest,
  call: Call,
): AsyncIterable<ExportBankResponse> {
  const model = request.includeEmbeddings ? requireModel(dependencies) : undefined;
  const cut = await begin(dependencies, request, call);
  let exportedCount = 0;
  let recordCount = 0;
  const reply = (lines: string[]): ExportBankResponse =>
    create(ExportBankResponseSchema, { lines, exportedCount, totalCount: cut.memoryCount });

  yield reply([writeHeader(cut.bankId, cut.at, cut.memoryCount)]);
  for await (const page of readPages(createRead(dependencies.ledger, cut, call), cut, model)) {
    exportedCount += page.currentCount;
    recordCount += page.lines.length;
    yield* toRuns(page.lines, MESSAGE_LIMITS).map(reply);
  }
  yield reply([writeEnd(recordCount)]);
}
