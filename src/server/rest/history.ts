import { type JsonObject, toJson } from "@bufbuild/protobuf";
import { TimestampSchema } from "@bufbuild/protobuf/wkt";
import {
  type RecallRequest,
  RecallResponseSchema,
} from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { invalidField } from "../../errors/service-error.js";
import type { Call, MemoryUseCases } from "../../memory/use-cases.js";
import { toRestReply, withNumericOffset } from "./rest-reply.js";

/** A recall of one bank as it stood at `as_of`, whose reply repeats both. */
export async function recallHistory(
  memory: MemoryUseCases,
  request: RecallRequest,
  call: Call,
): Promise<JsonObject> {
  const { asOf, bankId, banks } = request;
  if (banks.length > 0) {
    throw invalidField("banks", "is not taken here: name one bank in bank_id");
  }
  if (asOf === undefined) {
    throw invalidField("as_of", "is required");
  }
  return {
    ...toRestReply(RecallResponseSchema, await memory.recall(request, call)),
    as_of: withNumericOffset(toJson(TimestampSchema, asOf)),
    bank_id: bankId,
  };
}
