import { z } from "zod";

/** What a header can carry unchanged, so that a stray newline is not found only as a 401. */
const secret = z.string().regex(/^[!-~]+$/, "must be printable ASCII, with no white space");

const mode = z
  .string()
  .trim()
  .toLowerCase()
  .pipe(z.enum(["dev", "api_key", "jwt", "jwt_hs256", "jwt_oidc"]));

/** The keys under `auth` that the Python gateway's variables set. docs/rest.md describes them. */
export const gatewayAuthKeys = {
  mode: mode.optional(),
  shared_key: secret.optional(),
  admin_token: secret.optional(),
};

export type AuthMode = z.output<typeof mode>;
