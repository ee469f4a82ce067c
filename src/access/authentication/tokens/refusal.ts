import { ErrorReason } from "../../../../gen/astrocyte/v1/errors_pb.js";
import { ServiceError } from "../../../errors/service-error.js";

/** Refuses a credential. The reason must hold nothing that came from it. */
export function refusal(reason: string): ServiceError {
  return new ServiceError(ErrorReason.UNAUTHENTICATED, reason);
}
