import { z } from "zod";
import { withTimeLimit } from "../../errors/time-limit.js";
import type { AccessDecision, AccessPolicy, AccessQuestion } from "../../spi/access-policy.js";
import type { HttpClient } from "../../spi/outbound.js";
import type { OpaOptions } from "./options.js";

/** Room for a whole package's rules, if `path` names one. More is not a decision. */
const MAX_ANSWER_BYTES = 1024 * 1024;

/** Keeps a log line short. */
const MAX_REASON_LENGTH = 200;

const answerSchema = z.object({
  result: z
    .union([
      z.boolean().transform((allow) => ({ allow, reason: undefined })),
      z.object({ allow: z.boolean().optional(), reason: z.string().optional().catch(undefined) }),
    ])
    .optional(),
});

async function readJson(response: Response): Promise<unknown> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > MAX_ANSWER_BYTES) {
      throw new Error(`OPA's answer is longer than ${MAX_ANSWER_BYTES} bytes`);
    }
    chunks.push(chunk);
  }
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    // The parser's own message quotes the answer, which may echo the token.
    throw new Error("OPA's answer is not JSON");
  }
}

function toDecision(answer: unknown, path: string): AccessDecision {
  const parsed = answerSchema.safeParse(answer);
  if (!parsed.success) {
    throw new Error(`OPA's ${path} is neither a boolean nor an object with a boolean allow`);
  }
  const { allow, reason } = parsed.data.result ?? {};
  return {
    isAllowed: allow === true,
    reason: reason?.slice(0, MAX_REASON_LENGTH) ?? `${path} is ${allow}`,
  };
}

/** Asks an Open Policy Agent through its data API. */
export function createOpaPolicy(options: OpaOptions, http: HttpClient): AccessPolicy {
  const { path, token } = options;
  const url = `${options.base_url.replace(/\/$/, "")}/v1/data/${path}`;
  const headers = {
    "content-type": "application/json",
    ...(token === undefined ? {} : { authorization: `Bearer ${token}` }),
  };

  async function ask(question: AccessQuestion, signal: AbortSignal): Promise<AccessDecision> {
    const { principal, bankId, permission, operation } = question;
    const body = JSON.stringify({ input: { principal, bank_id: bankId, permission, operation } });
    const response = await http.fetch(url, {
      method: "POST",
      headers,
      body,
      redirect: "manual",
      signal,
    });
    if (response.status !== 200) {
      await response.body?.cancel();
      throw new Error(`OPA answered with status ${response.status}`);
    }
    return toDecision(await readJson(response), path);
  }

  return {
    check: (question, signal) =>
      withTimeLimit(options.timeout_seconds * 1000, signal, (limited) => ask(question, limited)),
  };
}
