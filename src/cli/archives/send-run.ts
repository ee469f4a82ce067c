import { setTimeout as sleep } from "node:timers/promises";
import { durationMs } from "@bufbuild/protobuf/wkt";
import { type Client, Code, ConnectError } from "@connectrpc/connect";
import type { AdminService } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import type {
  ImportBankRequest,
  ImportBankResponse,
} from "../../../gen/astrocyte/v1/archives_pb.js";
import {
  type ErrorDetail,
  ErrorDetailSchema,
  ErrorReason,
} from "../../../gen/astrocyte/v1/errors_pb.js";
import type { Run } from "./gather-runs.js";

/** What every request of one import has. */
export type ImportTarget = Pick<ImportBankRequest, "bankId" | "header" | "onConflict" | "importId">;

type Admin = Client<typeof AdminService>;

/** Enough for a server that sheds load or has lost its database for a moment. */
const MAX_OUTAGE_RETRIES = 5;

/** How long to wait out a rate limit or a throttle. A quota takes hours, and ends the import. */
function limitDelayMs(detail: ErrorDetail | undefined): number | undefined {
  const isBrief =
    detail?.reason === ErrorReason.RATE_LIMITED || detail?.reason === ErrorReason.BANK_THROTTLED;
  return isBrief && detail.retryDelay ? durationMs(detail.retryDelay) : undefined;
}

async function call(
  admin: Admin,
  request: ImportTarget & Omit<Run, "unsendable">,
): Promise<ImportBankResponse> {
  for (let outages = 0; ; ) {
    try {
      return await admin.importBank(request);
    } catch (error) {
      const { code } = ConnectError.from(error);
      const [detail] = ConnectError.from(error).findDetails(ErrorDetailSchema);
      const isOutage = code === Code.Unavailable && outages++ < MAX_OUTAGE_RETRIES;
      const delayMs =
        isOutage && detail?.retryDelay ? durationMs(detail.retryDelay) : limitDelayMs(detail);
      if (delayMs === undefined) {
        throw error;
      }
      await sleep(delayMs);
    }
  }
}

/** Sends a run, and the rest of it after each wait for a limit. Only the last reply can be `stopped`. */
export async function* sendRun(
  admin: Admin,
  target: ImportTarget,
  run: Run,
): AsyncIterable<ImportBankResponse> {
  for (let firstLine = run.firstLine; ; ) {
    const lines = run.lines.slice(firstLine - run.firstLine);
    const reply = await call(admin, { ...target, lines, firstLine, totalLines: run.totalLines });
    const delayMs = limitDelayMs(reply.stopped?.error?.detail);
    if (reply.stopped === undefined || delayMs === undefined) {
      yield reply;
      return;
    }
    yield { ...reply, stopped: undefined };
    firstLine = reply.stopped.line;
    await sleep(delayMs);
  }
}
