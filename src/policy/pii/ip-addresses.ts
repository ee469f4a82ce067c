import { isIPv4, isIPv6 } from "node:net";
import { findConfirmed, type Span, spanOf, textBefore } from "./spans.js";

const V4_CANDIDATE = /(?<![A-Za-z\d]|\d\.)\d{1,3}(?:\.\d{1,3}){3}(?![A-Za-z\d]|\.\d)/g;
const V6_CANDIDATE =
  /(?<!\w)[\da-f]{0,4}(?::[\da-f]{0,4}){1,6}:(?:\d{1,3}(?:\.\d{1,3}){3}|[\da-f]{1,4}|(?<=::)|:)(?!\w)/gi;

const VERSION_CUE =
  /(?:(?<![a-z])(?:v|ver|version|release|build|firmware|section|clause|chapter)s?(?: is| was)?[ .:="']{0,4}|[a-z][=~><]=|(?:chrome|firefox|safari|edg)\/)$/i;

/**
 * The ranges in use: global, local and multicast, and mapped IPv4. Much else that parses as an
 * address is code, such as `a::b`, `dead::beef` and `items[1000::2]`.
 */
const V6_IN_USE = /^(?:[23][\da-f]{3}:[\da-f]|(?:f[cd][\da-f]{2}|fe80|ff0\d):|::ffff:|64:ff9b:)/i;

/** Finds IPv4 and IPv6 addresses. */
export function findIpAddresses(text: string): Span[] {
  const v4 = findConfirmed(text, V4_CANDIDATE, (candidate, start) =>
    isIPv4(candidate) && !VERSION_CUE.test(textBefore(text, start))
      ? spanOf(start, candidate.length)
      : undefined,
  );
  const v6 = findConfirmed(text, V6_CANDIDATE, (candidate, start) =>
    V6_IN_USE.test(candidate) && isIPv6(candidate) ? spanOf(start, candidate.length) : undefined,
  );
  return [...v4, ...v6];
}
