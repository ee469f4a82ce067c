import { createHash } from "node:crypto";
import { create } from "@bufbuild/protobuf";
import {
  AuditFaultSchema,
  AuditHeadSchema,
  type VerifyAuditRequest,
  type VerifyAuditResponse,
  VerifyAuditResponseSchema,
} from "../../../gen/astrocyte/v1/audit_pb.js";
import { invalidField } from "../../errors/service-error.js";
import { SERVICE_CHAIN } from "../../ledger/audit/append-audit.js";
import { findNextChain } from "../../ledger/audit/read-chains.js";
import { verifyChain } from "../../ledger/audit/verify-chain.js";
import type { Ledger } from "../../ledger/ledger.js";
import type { AuditHeadRow } from "../../ledger/tables/governance.js";
import { checkBankId, checkCount } from "../../memory/validation/fields.js";

/** As audit.proto promises. They keep the reply to a few megabytes. */
const MAX_HEADS = 10_000;
const MAX_FAULTS = 100;

function checkExpected({ bankId, expectedHeads }: VerifyAuditRequest): Map<string, AuditHeadRow[]> {
  checkCount(expectedHeads, "expected_heads", MAX_HEADS);
  const byChain = new Map<string, AuditHeadRow[]>();
  for (const [index, { chain, sequence, hash }] of expectedHeads.entries()) {
    const field = `expected_heads[${index}]`;
    if (bankId !== "" && chain !== bankId) {
      throw invalidField(`${field}.chain`, "must be the same as bank_id");
    }
    if (chain !== SERVICE_CHAIN) {
      checkBankId(chain, `${field}.chain`);
    }
    if (sequence < 1n) {
      throw invalidField(`${field}.sequence`, "must be at least 1");
    }
    const heads = byChain.get(chain) ?? [];
    heads.push({ chain, sequence: Number(sequence), hash });
    byChain.set(chain, heads);
  }
  return byChain;
}

/** Every chain that the ledger knows of, and then those that only the caller does. */
async function* listChains(ledger: Ledger, expected: Iterable<string>): AsyncIterable<string> {
  const unseen = new Set(expected);
  for (let chain: string | undefined = SERVICE_CHAIN; chain !== undefined; ) {
    const after: string = chain;
    unseen.delete(chain);
    yield chain;
    chain = await ledger.read((session) => findNextChain(session, after));
  }
  yield* unseen;
}

/** Checks one bank's chain, or all chains, a page at a time. */
export async function verifyAudit(
  ledger: Ledger,
  request: VerifyAuditRequest,
  signal: AbortSignal,
): Promise<VerifyAuditResponse> {
  const bankId = request.bankId === "" ? undefined : checkBankId(request.bankId);
  const expected = checkExpected(request);
  const response = create(VerifyAuditResponseSchema, { intact: true });
  const digest = createHash("sha256");
  for await (const chain of bankId === undefined ? listChains(ledger, expected.keys()) : [bankId]) {
    const { reached, fault } = await verifyChain(ledger, chain, expected.get(chain) ?? [], signal);
    response.recordCount += BigInt(reached.sequence);
    if (fault !== undefined) {
      response.intact = false;
      response.chainCount++;
      if (response.faults.length < MAX_FAULTS) {
        const sequence = BigInt(fault.sequence);
        response.faults.push(create(AuditFaultSchema, { ...fault, chain, sequence }));
      }
    } else if (reached.sequence > 0) {
      response.chainCount++;
      digest.update(JSON.stringify([chain, reached.sequence, reached.hash]));
      if (response.heads.length < MAX_HEADS) {
        const sequence = BigInt(reached.sequence);
        response.heads.push(create(AuditHeadSchema, { ...reached, sequence }));
      }
    }
  }
  response.digest = digest.digest("hex");
  return response;
}
