import { stringify } from "yaml";
import { generateKey } from "../../access/authentication/tokens/api-key-secret.js";
import { isPrincipal, PRINCIPAL_RULE } from "../../access/authentication/tokens/principal.js";
import { checkScope } from "../../admin/api-keys/check-scope.js";
import { ServiceError } from "../../errors/service-error.js";
import type { CredentialScope } from "../../spi/caller.js";
import { CommandError } from "../command-error.js";
import { print, printJson } from "../output/terminal.js";

/** The flags that limit a new key. */
export interface KeyOptions {
  readonly bank?: string[];
  readonly permission?: string[];
  readonly json?: boolean;
}

function readScope({ bank = [], permission = [] }: KeyOptions): CredentialScope {
  try {
    return checkScope({ banks: bank, permissions: permission });
  } catch (error) {
    throw error instanceof ServiceError ? new CommandError(error.message) : error;
  }
}

/** Makes a key offline, and prints its secret and its entry for the configuration file. */
export function printNewKey(principal: string, options: KeyOptions): void {
  if (!isPrincipal(principal)) {
    throw new CommandError(`the principal ${PRINCIPAL_RULE}`);
  }
  const { banks, permissions } = readScope(options);
  const { secret, sha256 } = generateKey();
  const key = {
    sha256,
    principal,
    banks: banks.length === 0 ? undefined : banks,
    permissions: permissions.length === 0 ? undefined : permissions,
  };
  if (options.json) {
    printJson({ secret, key });
    return;
  }
  const section = stringify({ auth: { api_keys: { enabled: true, keys: [key] } } });
  print(`The secret, which is stored nowhere and shown only this once:\n\n${secret}\n`);
  print(`Add this to astrocyte.yaml and restart the server:\n\n${section.trimEnd()}`);
}
