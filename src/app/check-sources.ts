import type { SecureContext } from "node:tls";
import { isPrincipal, PRINCIPAL_RULE } from "../access/authentication/tokens/principal.js";
import { formatKeyPath } from "../config/key-path.js";
import type { Config } from "../config/schema.js";
import { describeError } from "../errors/describe-error.js";
import { StartupError } from "../errors/startup-error.js";
import { loadSecureContext } from "../providers/plugin/tls-files.js";

/** Checks what the schema cannot, and gives each source's TLS context. Throws a `StartupError`. */
export function checkSources({ sources }: Config): Map<string, SecureContext> {
  const secureContexts = new Map<string, SecureContext>();
  for (const [id, source] of Object.entries(sources)) {
    const path = formatKeyPath(["sources", id]);
    if (source.principal !== undefined && !isPrincipal(source.principal)) {
      throw new StartupError(`${path}.principal ${PRINCIPAL_RULE}`);
    }
    if (source.type === "stream" && source.server.tls !== undefined) {
      try {
        secureContexts.set(id, loadSecureContext(source.server.tls));
      } catch (error) {
        throw new StartupError(`${path}.${describeError(error)}`);
      }
    }
  }
  return secureContexts;
}
