import { create } from "@bufbuild/protobuf";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import {
  type SkipEventsRequest,
  type SkipEventsResponse,
  SkipEventsResponseSchema,
} from "../../../gen/astrocyte/v1/events_pb.js";
import { invalidField, ServiceError } from "../../errors/service-error.js";
import { appendAudit, SERVICE_CHAIN } from "../../ledger/audit/append-audit.js";
import { SERVICE_STREAM } from "../../ledger/events/append-events.js";
import { passOver } from "../../ledger/events/consumers.js";
import { lockCursors } from "../../ledger/events/cursors.js";
import { lockStream } from "../../ledger/events/streams.js";
import type { Call } from "../../memory/use-cases.js";
import { checkBankId, checkRequiredText } from "../../memory/validation/fields.js";
import type { AdminDependencies } from "../dependencies.js";

/** Moves a consumer past events that it will not take, and puts that on record. */
export async function skipEvents(
  { ledger, now }: AdminDependencies,
  request: SkipEventsRequest,
  call: Call,
): Promise<SkipEventsResponse> {
  const consumer = checkRequiredText(request.consumer, "consumer");
  const bankId = request.bankId === SERVICE_STREAM ? SERVICE_STREAM : checkBankId(request.bankId);
  const through = Number(request.throughSequence);
  return await ledger.write(async (session) => {
    await lockStream(session, bankId);
    const cursor = (await lockCursors(session, bankId)).find((each) => each.consumer === consumer);
    if (cursor === undefined) {
      const message = "No consumer of that name has events of that bank waiting";
      throw new ServiceError(ErrorReason.NOT_FOUND, message, { field: "consumer" });
    }
    const { delivered_sequence: delivered, wanted_sequence: wanted } = cursor;
    if (through <= delivered || through > wanted) {
      throw invalidField(
        "through_sequence",
        `must be of an event that waits: from ${delivered + 1} to ${wanted}`,
      );
    }
    const { count } = await passOver(session, cursor, through);
    const details = { consumer, through_sequence: through, skipped_count: count };
    const record = { type: "events.skipped", bankId, author: call, at: now(), details };
    // A bank's own chain is locked before its stream by every writer, so it cannot be taken here.
    await appendAudit(session, record, SERVICE_CHAIN);
    return create(SkipEventsResponseSchema, { skippedCount: count });
  });
}
