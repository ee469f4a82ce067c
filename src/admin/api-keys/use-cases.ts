import { create } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import {
  type ApiKey,
  ApiKeySchema,
  type CreateApiKeyRequest,
  type CreateApiKeyResponse,
  CreateApiKeyResponseSchema,
  type ListApiKeysRequest,
  type ListApiKeysResponse,
  ListApiKeysResponseSchema,
  type RevokeApiKeyRequest,
  type RevokeApiKeyResponse,
  RevokeApiKeyResponseSchema,
} from "../../../gen/astrocyte/v1/api_keys_pb.js";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { generateKey } from "../../access/authentication/tokens/api-key-secret.js";
import { isPrincipal, PRINCIPAL_RULE } from "../../access/authentication/tokens/principal.js";
import { invalidField, ServiceError } from "../../errors/service-error.js";
import {
  findApiKey,
  insertApiKey,
  listApiKeys,
  markRevoked,
  scopeOfKey,
} from "../../ledger/api-keys.js";
import { appendAudit } from "../../ledger/audit/append-audit.js";
import type { ApiKeyRow } from "../../ledger/tables/api-keys.js";
import type { Call } from "../../memory/use-cases.js";
import { checkRequiredText, checkText, checkTime } from "../../memory/validation/fields.js";
import type { AdminDependencies } from "../dependencies.js";
import { checkPaging } from "../paging.js";
import type { AdminUseCases } from "../use-cases.js";
import { checkScope, refuseIfWider } from "./check-scope.js";

function toApiKey(row: ApiKeyRow): ApiKey {
  const { banks, permissions } = scopeOfKey(row);
  return create(ApiKeySchema, {
    keyId: row.id,
    principal: row.principal,
    banks: [...banks],
    permissions: [...permissions],
    name: row.name,
    createdAt: timestampFromMs(row.created_at),
    expiresAt: row.expires_at === null ? undefined : timestampFromMs(row.expires_at),
    revokedAt: row.revoked_at === null ? undefined : timestampFromMs(row.revoked_at),
  });
}

function checkPrincipal(principal: string): string {
  if (!isPrincipal(principal)) {
    throw invalidField("principal", PRINCIPAL_RULE);
  }
  return principal;
}

async function createKey(
  { config, ledger, now }: AdminDependencies,
  request: CreateApiKeyRequest,
  call: Call,
): Promise<CreateApiKeyResponse> {
  if (!config.auth.api_keys.enabled) {
    const message = "API keys are off; set auth.api_keys.enabled to true";
    throw new ServiceError(ErrorReason.NOT_CONFIGURED, message);
  }
  const at = now();
  const principal = checkPrincipal(request.principal);
  const scope = checkScope(request);
  const expiresAt = checkTime(request.expiresAt, "expires_at");
  if (expiresAt !== undefined && expiresAt <= at) {
    throw invalidField("expires_at", "must be in the future");
  }
  refuseIfWider(scope, call.caller.scope);
  const { id, secret, sha256 } = generateKey();
  const row: ApiKeyRow = {
    id,
    sha256,
    principal,
    banks: JSON.stringify(scope.banks),
    permissions: JSON.stringify(scope.permissions),
    name: checkText(request.name, "name"),
    created_at: at,
    expires_at: expiresAt ?? null,
    revoked_at: null,
  };
  const details = {
    key_id: id,
    principal,
    banks: scope.banks.join(","),
    permissions: scope.permissions.join(","),
  };
  await ledger.write(async (session) => {
    await insertApiKey(session, row);
    await appendAudit(session, { type: "api_key.created", bankId: "", author: call, at, details });
  });
  return create(CreateApiKeyResponseSchema, { key: toApiKey(row), secret });
}

async function listKeys(
  { ledger }: AdminDependencies,
  request: ListApiKeysRequest,
): Promise<ListApiKeysResponse> {
  const principal = request.principal === "" ? "" : checkPrincipal(request.principal);
  const paging = checkPaging(request, "api_keys", principal);
  const rows = await ledger.read((session) => listApiKeys(session, principal, paging));
  const { entries, nextPageToken } = paging.cut(rows, (row) => row.id);
  return create(ListApiKeysResponseSchema, { keys: entries.map(toApiKey), nextPageToken });
}

async function revokeKey(
  { ledger, now }: AdminDependencies,
  request: RevokeApiKeyRequest,
  call: Call,
): Promise<RevokeApiKeyResponse> {
  const id = checkRequiredText(request.keyId, "key_id");
  const at = now();
  const row = await ledger.write(async (session) => {
    const revoked = await markRevoked(session, id, at);
    if (revoked === undefined) {
      return findApiKey(session, id);
    }
    const details = { key_id: id, principal: revoked.principal };
    await appendAudit(session, { type: "api_key.revoked", bankId: "", author: call, at, details });
    return revoked;
  });
  if (row === undefined) {
    const message = "key_id names no key; one in the configuration is revoked by removing it there";
    throw new ServiceError(ErrorReason.NOT_FOUND, message, { field: "key_id" });
  }
  return create(RevokeApiKeyResponseSchema, { key: toApiKey(row) });
}

/** Creates, lists and revokes the API keys that are kept in the ledger. */
export function createApiKeyUseCases(
  dependencies: AdminDependencies,
): Pick<AdminUseCases, "createApiKey" | "listApiKeys" | "revokeApiKey"> {
  return {
    createApiKey: (request, call) => createKey(dependencies, request, call),
    listApiKeys: (request) => listKeys(dependencies, request),
    revokeApiKey: (request, call) => revokeKey(dependencies, request, call),
  };
}
