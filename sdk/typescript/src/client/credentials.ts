import { isLoopback } from "../host.js";

const VISIBLE_ASCII = /^[\x21-\x7e]+$/;
const CONTROL_CHARACTER = /\p{Cc}/u;

export interface CredentialOptions {
  /** A bearer token, or a function that is asked for one before each attempt. */
  readonly token?: string | (() => string | Promise<string>);
  readonly apiKey?: string;
  /** A principal. Calls may then do only what both it and the caller may. */
  readonly onBehalfOf?: string;
  /** Sends a token or key without TLS to a host that is not loopback, as inside a service mesh. */
  readonly allowInsecureCredentials?: boolean;
}

/** Checked here, since the error from `Headers` would show the secret. */
function checkSecret(option: string, secret: string): string {
  if (typeof secret !== "string" || !VISIBLE_ASCII.test(secret.trim())) {
    throw new TypeError(`${option} must be one word of ASCII`);
  }
  return secret.trim();
}

/** The value of the header that names a principal. */
function encodePrincipal(principal: string): string {
  // An empty one is refused, since dropping it would widen the call.
  if (principal === "" || principal !== principal.trim() || CONTROL_CHARACTER.test(principal)) {
    throw new TypeError("onBehalfOf must be a principal, such as user:ada");
  }
  // The server reads UTF-8, and Node writes one byte for each character.
  return Buffer.from(principal).toString("latin1");
}

/** Makes the headers of one attempt. A call's own principal replaces the client's. */
export type Credentials = (onBehalfOf: string | undefined) => Promise<Headers>;

/** Checks the options at once, as far as that can be done. */
export function createCredentials(url: URL, options: CredentialOptions): Credentials {
  const { token, apiKey } = options;
  if (token !== undefined && apiKey !== undefined) {
    throw new TypeError("give token or apiKey, not both");
  }
  const isExposed = url.protocol === "http:" && !isLoopback(url);
  if ((token ?? apiKey) !== undefined && isExposed && options.allowInsecureCredentials !== true) {
    throw new TypeError(
      `the credentials would go to ${url.host} in cleartext: set tls, or allowInsecureCredentials`,
    );
  }
  const fixed = new Headers();
  const setToken = (headers: Headers, value: string): void =>
    headers.set("authorization", `Bearer ${checkSecret("token", value)}`);
  const setPrincipal = (headers: Headers, principal: string | undefined): void => {
    if (principal !== undefined) {
      headers.set("x-astrocyte-on-behalf-of", encodePrincipal(principal));
    }
  };
  if (token !== undefined && typeof token !== "function") {
    setToken(fixed, token);
  }
  if (apiKey !== undefined) {
    fixed.set("x-api-key", checkSecret("apiKey", apiKey));
  }
  setPrincipal(fixed, options.onBehalfOf);
  return async (onBehalfOf) => {
    const headers = new Headers(fixed);
    setPrincipal(headers, onBehalfOf);
    if (typeof token === "function") {
      setToken(headers, await token());
    }
    return headers;
  };
}
