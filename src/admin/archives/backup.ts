import { createHash } from "node:crypto";
import { create } from "@bufbuild/protobuf";
import {
  type BackupResponse,
  BackupResponseSchema,
} from "../../../gen/astrocyte/v1/archives_pb.js";
import { notConfigured } from "../../errors/service-error.js";
import { appendAudit, SERVICE_CHAIN } from "../../ledger/audit/append-audit.js";
import type { CopyPiece } from "../../ledger/ledger.js";
import type { Call } from "../../memory/use-cases.js";
import type { AdminDependencies } from "../dependencies.js";

export const NOT_EMBEDDED = "The ledger is in PostgreSQL. Back it up with pg_dump";

/** A copy's pieces as messages, and then its checksum. */
export async function* toBackupMessages(
  pieces: AsyncIterable<CopyPiece>,
): AsyncIterable<BackupResponse> {
  const hash = createHash("sha256");
  let totalBytes = 0n;
  for await (const piece of pieces) {
    hash.update(piece.data);
    totalBytes = BigInt(piece.totalBytes);
    yield create(BackupResponseSchema, { data: piece.data, totalBytes });
  }
  yield create(BackupResponseSchema, { totalBytes, sha256: hash.digest("hex") });
}

/** Streams a copy of the embedded ledger, which has the record of its own making. */
export async function* backup(
  { ledger, now }: AdminDependencies,
  call: Call,
): AsyncIterable<BackupResponse> {
  if (ledger.copy === undefined) {
    throw notConfigured(NOT_EMBEDDED);
  }
  const event = { type: "ledger.backed_up", bankId: "", author: call, at: now() };
  await ledger.write((session) => appendAudit(session, event, SERVICE_CHAIN));
  yield* toBackupMessages(ledger.copy(call.signal));
}
