import { Code } from "@connectrpc/connect";
import type { ErrorReason } from "../../gen/astrocyte/v1/errors_pb.js";
import { BANK_ID } from "../text/bank-id.js";

/** Connect has no name for the gRPC code of success. */
export const OK = 0;

/** What nginx logs when the caller leaves before any answer. It is never sent. */
export const CALLER_LEFT = 499;

/** The route of a request for a path at which nothing is served. */
export const UNMATCHED = "unmatched";

export type Protocol = "grpc" | "grpc-web" | "connect" | "http";

/** How a call ended. */
export interface Outcome {
  readonly code: Code | typeof OK;
  /** Absent on success, and where the protocol itself refused the call. */
  readonly reason?: ErrorReason | undefined;
}

/** What those who serve a request learn of it, and note here for its report. */
export interface RequestNotes {
  protocol: Protocol;
  outcome?: Outcome | undefined;
  principal?: string | undefined;
  bankId?: string | undefined;
}

/** Notes the bank that a request names in `bank_id`, unless that is some other text. */
export function noteBank(notes: RequestNotes, request: object): void {
  if ("bankId" in request && typeof request.bankId === "string" && BANK_ID.test(request.bankId)) {
    notes.bankId = request.bankId;
  }
}

/** A request that has been answered, or whose caller has gone. */
export interface FinishedRequest {
  readonly requestId: string;
  readonly traceId: string | undefined;
  /** A path that is served, or `UNMATCHED`. Never the caller's own text, so it can be a label. */
  readonly route: string;
  /** Undefined unless the route is an RPC's. `service` is the full name. */
  readonly rpc: { readonly service: string; readonly method: string } | undefined;
  readonly isProbe: boolean;
  readonly protocol: Protocol;
  /** As the caller sent it. */
  readonly httpMethod: string;
  /** As the caller sent it, without its query. */
  readonly path: string;
  /** 200 for a failed gRPC call too, so look at `code` first. */
  readonly httpStatus: number;
  /** Set for every request to an RPC's route, and for a refusal at any other. */
  readonly code: Code | typeof OK | undefined;
  readonly reason: ErrorReason | undefined;
  readonly principal: string | undefined;
  readonly bankId: string | undefined;
  readonly clientAddress: string;
  readonly durationMs: number;
}

/** Hears of each request once, after its reply has been sent. */
export type RequestListener = (request: FinishedRequest) => void;

/** A code as gRPC spells it, such as `OK` or `INVALID_ARGUMENT`. */
export function codeName(code: Code | typeof OK): string {
  if (code === OK) {
    return "OK";
  }
  return code === Code.Canceled ? "CANCELLED" : Code[code].replace(/\B[A-Z]/g, "_$&").toUpperCase();
}
