import { create } from "@bufbuild/protobuf";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import {
  type CreateGrantRequest,
  type CreateGrantResponse,
  CreateGrantResponseSchema,
} from "../../../gen/astrocyte/v1/grants_pb.js";
import { whyGrantsAreIgnored } from "../../access/access-config.js";
import {
  expandPermissions,
  isPrincipalPattern,
  PRINCIPAL_PATTERN_RULE,
} from "../../access/grants.js";
import { invalidField, ServiceError } from "../../errors/service-error.js";
import { type Grant, insertGrant } from "../../ledger/grants.js";
import type { Call } from "../../memory/use-cases.js";
import { digest } from "../../pipeline/digest.js";
import { PERMISSIONS } from "../../spi/caller.js";
import type { AdminDependencies } from "../dependencies.js";
import { auditGrant, checkBankPattern, toGrantMessage } from "./grant-records.js";

function checkGrant({ bankId, principal, permissions }: CreateGrantRequest): Grant {
  checkBankPattern(bankId);
  if (!isPrincipalPattern(principal)) {
    throw invalidField("principal", principal === "" ? "is required" : PRINCIPAL_PATTERN_RULE);
  }
  if (permissions.length === 0) {
    throw invalidField("permissions", "is required");
  }
  const choices: readonly string[] = [...PERMISSIONS, "*"];
  const unknown = permissions.findIndex((name) => !choices.includes(name));
  if (unknown >= 0) {
    throw invalidField(`permissions[${unknown}]`, `must be one of: ${choices.join(", ")}`);
  }
  return { bankId, principal, permissions: expandPermissions(permissions) };
}

/**
 * It follows from the grant, so that a retry leaves no twin to outlive a revocation. It is in hex,
 * since a command line would take a leading dash for a flag.
 */
function idOf({ bankId, principal, permissions }: Grant): string {
  return Buffer.from(digest(bankId, principal, permissions), "base64url").toString("hex");
}

/** Makes a grant, or returns the one just like it. */
export async function createGrant(
  { config, ledger, now }: AdminDependencies,
  request: CreateGrantRequest,
  call: Call,
): Promise<CreateGrantResponse> {
  const wanted = checkGrant(request);
  const why = whyGrantsAreIgnored(config.access_control);
  if (why !== undefined) {
    throw new ServiceError(ErrorReason.NOT_CONFIGURED, `a grant has no effect ${why}`);
  }
  const id = idOf(wanted);
  const stored = await ledger.write(async (session) => {
    const at = now();
    const made = { id, createdAt: at, createdBy: call.caller.principal ?? "" };
    const { grant, isNew } = await insertGrant(session, { ...wanted, ...made });
    if (isNew) {
      await auditGrant(session, grant, { type: "access.granted", author: call, at });
    }
    return grant;
  });
  return create(CreateGrantResponseSchema, { grant: toGrantMessage(stored) });
}
