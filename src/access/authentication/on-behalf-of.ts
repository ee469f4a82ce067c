import { isUtf8 } from "node:buffer";
import { invalidField } from "../../errors/service-error.js";
import type { Caller } from "../../spi/caller.js";
import { unauthenticated } from "./evidence.js";
import { isPrincipal } from "./tokens/principal.js";

/** Names the principal that the caller acts for, in UTF-8. */
export const ON_BEHALF_OF_HEADER = "x-astrocyte-on-behalf-of";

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

/** Adds the principal that the header names. That can only narrow what the call may do. */
export function applyOnBehalfOf(caller: Caller, headers: Headers): Caller {
  const header = headers.get(ON_BEHALF_OF_HEADER);
  if (header === null) {
    return caller;
  }
  if (caller.principal === undefined) {
    throw unauthenticated(`${ON_BEHALF_OF_HEADER} needs an authenticated caller`);
  }
  const bytes = Buffer.from(header, "latin1");
  const onBehalfOf = bytes.toString();
  if (!isUtf8(bytes) || !isPrincipal(onBehalfOf)) {
    throw invalidField(ON_BEHALF_OF_HEADER, "must be a principal, such as user:ada");
  }
  if (caller.onBehalfOf !== undefined && caller.onBehalfOf !== onBehalfOf) {
    throw unauthenticated(`${ON_BEHALF_OF_HEADER} names another principal than the token does`);
  }
  return { ...caller, onBehalfOf };
}
