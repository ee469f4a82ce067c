import { z } from "zod";

/** Leaves room for the model's part within the 255 characters of a collection's name. */
const MAX_PREFIX_LENGTH = 100;

const address = z
  .url({ protocol: /^https?$/, error: "must be an http:// or https:// URL", abort: true })
  .refine((text) => {
    const url = new URL(text);
    return url.username === "" && url.password === "" && !/[?#]/.test(text);
  }, "must have no user name, password, query or fragment: use api_key");

const tlsSchema = z
  .strictObject({
    ca_file: z.string().min(1).optional(),
    cert_file: z.string().min(1).optional(),
    key_file: z.string().min(1).optional(),
  })
  .refine(
    (tls) => (tls.cert_file === undefined) === (tls.key_file === undefined),
    "must have both cert_file and key_file, or neither",
  );

/** `vector_store_config` for `qdrant`. The server chooses the cluster settings that are absent. */
export const qdrantOptionsSchema = z
  .strictObject({
    url: address,
    api_key: z
      .string()
      .trim()
      .regex(/^[ -~]+$/, "must be one line of ASCII text, and not empty")
      .optional(),
    tls: tlsSchema.optional(),
    collection_prefix: z
      .string()
      .max(MAX_PREFIX_LENGTH, `must have at most ${MAX_PREFIX_LENGTH} characters`)
      .regex(/^[\w-]+$/, "must be made of letters, digits, _ and -")
      .default("astrocyte"),
    shard_number: z.int().min(1).optional(),
    replication_factor: z.int().min(1).optional(),
    write_consistency_factor: z.int().min(1).optional(),
  })
  .refine((options) => options.tls === undefined || /^\s*https:/i.test(options.url), {
    path: ["tls"],
    error: "needs an https:// url",
  })
  .refine(
    (options) => (options.write_consistency_factor ?? 1) <= (options.replication_factor ?? 1),
    { path: ["write_consistency_factor"], error: "needs a replication_factor at least as large" },
  );

export type QdrantOptions = z.output<typeof qdrantOptionsSchema>;
