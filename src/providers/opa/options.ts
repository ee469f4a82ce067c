import { z } from "zod";

/** Every call waits for the policy, and a sidecar answers in milliseconds. */
const DEFAULT_TIMEOUT_SECONDS = 2;
const MAX_TIMEOUT_SECONDS = 60;

/** `access_control.policy_provider_config` for `opa`. */
export const opaOptionsSchema = z.strictObject({
  base_url: z
    .url({ protocol: /^https?$/, error: "must be an http:// or https:// URL", abort: true })
    .refine((text) => {
      const url = new URL(text);
      return url.username === "" && url.password === "" && !/[?#]/.test(text);
    }, "must have no user name, password, query or fragment: use token"),
  path: z
    .string()
    .regex(/^[\w-]+(\/[\w-]+)*$/, "must be the path of a rule under data, such as astrocyte/allow")
    .default("astrocyte/allow"),
  token: z
    .string()
    .trim()
    .regex(/^[ -~]+$/, "must be one line of ASCII text, and not empty")
    .optional(),
  timeout_seconds: z.number().positive().max(MAX_TIMEOUT_SECONDS).default(DEFAULT_TIMEOUT_SECONDS),
});

export type OpaOptions = z.output<typeof opaOptionsSchema>;
