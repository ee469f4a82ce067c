import { z } from "zod";
import { BANK_ID } from "../../text/bank-id.js";

/** In `target_bank_template`, stands for the principal that a message names. */
export const PRINCIPAL_SLOT = "{principal}";

/** A day. Longer is a mistake of units. */
const MAX_SECONDS = 86_400;

const text = z.string().min(1);
const headerName = z.string().regex(/^[\w-]+$/, "must be the name of an HTTP header");

const auth = z.strictObject({
  type: text.optional(),
  secret: text.optional(),
  previous_secret: text.optional(),
  header: headerName.optional(),
  timestamp_header: headerName.optional(),
  tolerance_seconds: z.int().min(1).max(MAX_SECONDS).optional(),
  // fetch would quote a malformed header, token and all, in its error.
  token: z
    .string()
    .trim()
    .regex(/^[!-~]+$/, "must be printable ASCII with no spaces")
    .optional(),
  username: text.optional(),
  password: text.optional(),
});

const tls = z.strictObject({
  ca_file: text.optional(),
  cert_file: text.optional(),
  key_file: text.optional(),
});

/** The keys of every type of source, so that one in the wrong place is told from a misspelling. */
export const sourceFields = z.strictObject({
  type: z.enum(["webhook", "poll", "stream"]),
  driver: text.optional(),
  url: z.url().optional(),
  path: text.optional(),
  topic: text.optional(),
  consumer_group: text.optional(),
  dead_letter_topic: text.optional(),
  claim_idle_seconds: z.number().min(1).max(MAX_SECONDS).optional(),
  interval_seconds: z.number().min(60).max(MAX_SECONDS).optional(),
  auth: auth.default({}),
  tls: tls.optional(),
  principal: text.optional(),
  extraction_profile: text.optional(),
  target_bank: z.string().regex(BANK_ID, "must be a bank id").optional(),
  target_bank_template: text.optional(),
});

export type SourceFields = z.output<typeof sourceFields>;

const SHARED_KEYS = ["type", "auth", "principal", "target_bank", "target_bank_template"];

const KEYS_BY_TYPE = {
  webhook: [
    "auth.type",
    "auth.secret",
    "auth.previous_secret",
    "auth.header",
    "auth.timestamp_header",
    "auth.tolerance_seconds",
  ],
  poll: ["driver", "url", "path", "interval_seconds", "auth.type", "auth.token"],
  stream: [
    "driver",
    "url",
    "path",
    "topic",
    "consumer_group",
    "dead_letter_topic",
    "claim_idle_seconds",
    "tls",
    "auth.username",
    "auth.password",
  ],
};

/** The first key that a source of this type would not use. */
export function findIdleKey(fields: SourceFields): string | undefined {
  const given = [...Object.keys(fields), ...Object.keys(fields.auth).map((key) => `auth.${key}`)];
  const used = [...SHARED_KEYS, ...KEYS_BY_TYPE[fields.type]];
  return given.find((key) => !used.includes(key));
}
