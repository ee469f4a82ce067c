import type { JsonObject } from "@bufbuild/protobuf";
import { durationMs } from "@bufbuild/protobuf/wkt";
import { ConnectError, createClient } from "@connectrpc/connect";
import { createConnectTransport } from "@connectrpc/connect-node";
import { AdminService } from "../../gen/astrocyte/v1/admin_service_pb.js";
import {
  type ErrorDetail,
  ErrorDetailSchema,
  ErrorReason,
} from "../../gen/astrocyte/v1/errors_pb.js";
import { parseConfig } from "../../src/config/schema.js";
import { createPolicies } from "../../src/policy/policies.js";
import { bankOn } from "./bank.js";
import type { TestService } from "./service.js";

/** The policy of the bank `b` under a configuration and run-time settings. */
export function resolvePolicy(config: object, settings: object = {}) {
  const ledger = { read: () => Promise.reject(new Error("Resolving reads nothing")) };
  const policies = createPolicies({ config: parseConfig(config), ledger });
  return policies.resolve("b", JSON.parse(JSON.stringify(settings)));
}

/** An error's detail as its reason and retry delay, such as `RATE_LIMITED 500`. */
export function describeDetail(detail: ErrorDetail | undefined) {
  if (detail === undefined) {
    return "ok";
  }
  const reason = ErrorReason[detail.reason];
  return detail.retryDelay ? `${reason} ${durationMs(detail.retryDelay)}` : reason;
}

/** `ok`, or why a call was refused. */
export function outcomeOf(call: Promise<unknown>) {
  return call.then(
    () => "ok",
    (error) => {
      const [detail] = ConnectError.from(error).findDetails(ErrorDetailSchema);
      return detail === undefined ? String(error) : describeDetail(detail);
    },
  );
}

export function adminOf({ url }: { url: string }) {
  return createClient(AdminService, createConnectTransport({ baseUrl: url, httpVersion: "1.1" }));
}

/** A new bank with these run-time settings. */
export async function bankWith(service: TestService, settings: JsonObject) {
  const bank = bankOn(service);
  await adminOf(service).createBank({ bankId: bank.bankId, settings });
  return bank;
}
