import { acceptsCertificates, acceptsTokens } from "../access/authentication/authenticator.js";
import type { Config } from "../config/schema.js";
import type { AuthMode } from "../config/sections/gateway-auth.js";
import type { Environment } from "../config/substitute.js";
import { StartupError } from "../errors/startup-error.js";
import type { Logger } from "../telemetry/logger.js";

/** As many random characters cannot be guessed over a network. */
const SAFE_SECRET_LENGTH = 16;

const MODE = "auth.mode (ASTROCYTE_AUTH_MODE)";

interface TokenKind {
  readonly modes: readonly AuthMode[];
  readonly settings: string;
  isConfigured(auth: Config["auth"]): boolean;
}

const TOKEN_KINDS: readonly TokenKind[] = [
  {
    modes: ["api_key"],
    settings: "ASTROCYTE_API_KEY, auth.shared_key or auth.api_keys",
    isConfigured: (auth) => auth.shared_key !== undefined || auth.api_keys.enabled,
  },
  {
    modes: ["jwt", "jwt_hs256"],
    settings: "ASTROCYTE_JWT_* or auth.jwt",
    isConfigured: (auth) => auth.jwt !== undefined,
  },
  {
    modes: ["jwt_oidc"],
    settings: "ASTROCYTE_OIDC_* or auth.oidc",
    isConfigured: (auth) => auth.oidc !== undefined,
  },
];

function checkSecrets({ auth }: Config, logger: Logger): void {
  if (auth.admin_token !== undefined && auth.admin_token === auth.shared_key) {
    throw new StartupError("auth.admin_token must differ from the shared API key.");
  }
  for (const key of ["shared_key", "admin_token"] as const) {
    if ((auth[key]?.length ?? SAFE_SECRET_LENGTH) < SAFE_SECRET_LENGTH) {
      logger.warn(`auth.${key} has under ${SAFE_SECRET_LENGTH} characters, and could be guessed`);
    }
  }
}

/** Throws a `StartupError` unless the server takes just the kind of token that the mode names. */
export function checkAuthMode(config: Config, logger: Logger): void {
  checkSecrets(config, logger);
  const { mode } = config.auth;
  if (mode === undefined) {
    return;
  }
  for (const { modes, settings, isConfigured } of TOKEN_KINDS) {
    if (modes.includes(mode) && !isConfigured(config.auth)) {
      throw new StartupError(`${MODE} is ${mode}, which needs ${settings}.`);
    }
    if (!modes.includes(mode) && isConfigured(config.auth)) {
      throw new StartupError(
        `${MODE} is ${mode}, which rules out ${settings}. Remove either the mode or those settings.`,
      );
    }
  }
  if (mode === "dev" && acceptsCertificates(config)) {
    throw new StartupError(`${MODE} is dev, which rules out client certificates.`);
  }
}

/** The other commands send this variable as their credential, so only serving can be misled by it. */
export function checkApiKeyVariable(config: Config, env: Environment): void {
  if (env.ASTROCYTE_API_KEY && !acceptsTokens(config) && !acceptsCertificates(config)) {
    throw new StartupError(
      "ASTROCYTE_API_KEY is set, but the server would ask for no key. Set ASTROCYTE_AUTH_MODE=api_key or auth.api_keys, or unset it.",
    );
  }
}
