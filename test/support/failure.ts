import { ConnectError } from "@connectrpc/connect";
import { codeToString } from "@connectrpc/connect/protocol-connect";
import { ErrorDetailSchema, ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";

/** How a call failed, as its caller sees it. Throws if the call succeeds. */
export async function failureOf(call: Promise<unknown>) {
  const error = await call.then(
    () => Promise.reject(new Error("The call succeeded")),
    (reason) => ConnectError.from(reason),
  );
  const [detail] = error.findDetails(ErrorDetailSchema);
  return {
    code: codeToString(error.code),
    message: error.rawMessage,
    field: detail?.field,
    reason: detail && ErrorReason[detail.reason],
  };
}
