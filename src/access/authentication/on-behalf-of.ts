import { isUtf8 } from "node:buffer";
import { invalidField } from "../../errors/service-error.js";
import type { Caller } from "../../spi/caller.js";
import { unauthenticated } from "./evidence.js";
import { isPrincipal } from "./tokens/principal.js";

/** Names the principal that the caller acts for, in UTF-8. */
export const ON_BEHALF_OF_HEADER = "x-astrocyte-on-behalf-of";

/** What clients of the Python gateway send. It is a claim, so it means the same as the above. */
const PRINCIPAL_HEADER = "x-astrocyte-principal";

/** A certificate's holder that passes on a token acts for the token's principal, within its scope. */
export function combineCallers(workload: string, bearer: Caller): Caller {
  if (bearer.principal === workload) {
    return bearer;
  }
  // A call is checked against two principals, so a third would go unchecked.
  if (bearer.onBehalfOf !== undefined) {
    throw unauthenticated("the token names an actor other than the client certificate's holder");
  }
  return { principal: workload, onBehalfOf: bearer.principal, scope: bearer.scope };
}

function readPrincipal(headers: Headers, name: string): string | undefined {
  const header = headers.get(name);
  if (header === null) {
    return undefined;
  }
  const bytes = Buffer.from(header, "latin1");
  const principal = bytes.toString();
  if (!isUtf8(bytes) || !isPrincipal(principal)) {
    throw invalidField(name, "must be a principal, such as user:ada");
  }
  return principal;
}

function actFor(caller: Caller, onBehalfOf: string | undefined, header: string): Caller {
  if (onBehalfOf === undefined) {
    return caller;
  }
  if (caller.onBehalfOf !== undefined && caller.onBehalfOf !== onBehalfOf) {
    throw unauthenticated(
      `${header} names another principal than the token or another header does`,
    );
  }
  return { ...caller, onBehalfOf };
}

/** Whether the headers say whom the caller acts for. */
export function namesAnother(headers: Headers): boolean {
  return Boolean(headers.get(ON_BEHALF_OF_HEADER) || headers.get(PRINCIPAL_HEADER));
}

/** Adds the principal that the headers name. That can only narrow what the call may do. */
export function applyOnBehalfOf(caller: Caller, headers: Headers): Caller {
  if (caller.principal === undefined) {
    if (headers.has(ON_BEHALF_OF_HEADER)) {
      throw unauthenticated(`${ON_BEHALF_OF_HEADER} needs an authenticated caller`);
    }
    // The gateway's clients name a principal in development too, where there is nothing to narrow.
    return caller;
  }
  const acting = actFor(caller, readPrincipal(headers, ON_BEHALF_OF_HEADER), ON_BEHALF_OF_HEADER);
  const claimed = headers.get(PRINCIPAL_HEADER)
    ? readPrincipal(headers, PRINCIPAL_HEADER)
    : undefined;
  return claimed === caller.principal ? acting : actFor(acting, claimed, PRINCIPAL_HEADER);
}
