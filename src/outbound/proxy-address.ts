import { unescape as decodePercents } from "node:querystring";
import { badSetting } from "./outbound-error.js";

export interface ProxyAddress {
  /** It holds no credentials, so it may be shown. */
  readonly origin: string;
  readonly headers: Readonly<Record<string, string>>;
}

/** The value of a `Proxy-Authorization` header. */
export function basicCredentials(username: string, password: string): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString("base64")}`;
}

/** Reads a proxy's URL, and moves its credentials to a header. Errors name `setting`. */
export function parseProxyUrl(text: string, setting: string): ProxyAddress {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // A raw `/`, `?` or `#` in a password makes the user name into a host, which errors would show.
  if (url === undefined || !/^https?:$/.test(url.protocol) || /\/\/.*[/?#]./.test(text)) {
    throw badSetting(
      setting,
      "must be an http:// or https:// URL with no path, and any user and password percent-encoded",
    );
  }
  const { origin, username, password } = url;
  if (username === "" && password === "") {
    return { origin, headers: {} };
  }
  const credentials = basicCredentials(decodePercents(username), decodePercents(password));
  return { origin, headers: { "proxy-authorization": credentials } };
}
