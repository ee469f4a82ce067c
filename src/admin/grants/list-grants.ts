import { create } from "@bufbuild/protobuf";
import {
  type ListGrantsRequest,
  type ListGrantsResponse,
  ListGrantsResponseSchema,
} from "../../../gen/astrocyte/v1/grants_pb.js";
import { configuredGrants } from "../../access/grants.js";
import { listGrants as listStoredGrants } from "../../ledger/grants.js";
import type { AdminDependencies } from "../dependencies.js";
import { checkPaging } from "../paging.js";
import { checkBankPattern, toGrantMessage } from "./grant-records.js";

/** Sorts before any id, so that one page token runs through both kinds of grant. */
const CONFIGURED_PREFIX = "!";

/** Enough for any file's grants to sort by their position as text. */
const POSITION_DIGITS = 8;

/** Lists the configuration's grants, and then those made at run time. */
export async function listGrants(
  { config, ledger }: AdminDependencies,
  request: ListGrantsRequest,
): Promise<ListGrantsResponse> {
  const bankId = request.bankId === "" ? undefined : checkBankPattern(request.bankId);
  const paging = checkPaging(request, "grants", request.bankId);
  const configured = configuredGrants(config)
    .filter((grant) => bankId === undefined || grant.bankId === bankId)
    .map((grant, position) => ({
      grant,
      key: `${CONFIGURED_PREFIX}${String(position).padStart(POSITION_DIGITS, "0")}`,
    }))
    .filter(({ key }) => key > paging.after);
  const stored = await ledger.read((session) => listStoredGrants(session, bankId, paging));
  const { entries, nextPageToken } = paging.cut(
    [...configured, ...stored.map((grant) => ({ grant, key: grant.id }))],
    ({ key }) => key,
  );
  const grants = entries.map(({ grant }) => toGrantMessage(grant));
  return create(ListGrantsResponseSchema, { grants, nextPageToken });
}
