import { durationMs } from "@bufbuild/protobuf/wkt";
import { Code, type ConnectError } from "@connectrpc/connect";
import {
  type ErrorDetail,
  ErrorDetailSchema,
  ErrorReason,
  type ItemError,
} from "../gen/astrocyte/v1/errors_pb.js";

export interface AstrocyteErrorOptions extends ErrorOptions {
  readonly reason?: ErrorReason;
  readonly field?: string;
  readonly retryDelayMs?: number;
  readonly requestId?: string;
}

/** A failed call, or a failed item of a batch. Branch on `code` or `reason`, not on the message. */
export class AstrocyteError extends Error {
  override readonly name = "AstrocyteError";
  readonly code: Code;
  /** `UNSPECIFIED` when the server gave none, as when it was not reached. */
  readonly reason: ErrorReason;
  /** The request field at fault as the protos spell it, such as `tags[2]`. Empty when none is. */
  readonly field: string;
  /** How long to wait before trying again. Absent when the server named no delay. */
  readonly retryDelayMs: number | undefined;
  /** Names the call in the server's log. Empty when the server was not reached. */
  readonly requestId: string;

  constructor(message: string, code: Code, options: AstrocyteErrorOptions = {}) {
    super(message, options);
    this.code = code;
    this.reason = options.reason ?? ErrorReason.UNSPECIFIED;
    this.field = options.field ?? "";
    this.retryDelayMs = options.retryDelayMs;
    this.requestId = options.requestId ?? "";
  }
}

function readDetail(detail: ErrorDetail | undefined): AstrocyteErrorOptions {
  return {
    reason: detail?.reason,
    field: detail?.field,
    retryDelayMs: detail?.retryDelay && durationMs(detail.retryDelay),
    requestId: detail?.requestId,
  };
}

/** An error that the server, or a proxy before it, answered with. */
export function errorFromStatus(error: ConnectError): AstrocyteError {
  const detail = readDetail(error.findDetails(ErrorDetailSchema)[0]);
  const requestId = detail.requestId || (error.metadata.get("x-request-id") ?? "");
  return new AstrocyteError(error.rawMessage, error.code, { ...detail, requestId });
}

/** The error that an item of a batch would have got alone. */
export function errorFromItem(item: ItemError): AstrocyteError {
  const name = item.code.replaceAll("_", "");
  const code = Object.values(Code)
    .filter((value) => typeof value === "number")
    .find((value) => Code[value].toLowerCase() === name);
  return new AstrocyteError(item.message, code ?? Code.Unknown, readDetail(item.detail));
}
