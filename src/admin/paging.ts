import { invalidField } from "../errors/service-error.js";
import { LIMITS } from "../memory/limits.js";
import { checkAmount, checkText } from "../memory/validation/fields.js";
import { digest } from "../pipeline/digest.js";

const DEFAULT_PAGE_SIZE = 100;

export interface Paging {
  /** The key of the last entry of the previous page, or empty. */
  readonly after: string;
  /** How many entries to read: one more than fit, to learn whether another page follows. */
  readonly limit: number;
  /** Cuts what was read to a page. */
  cut<Entry>(
    entries: readonly Entry[],
    keyOf: (entry: Entry) => string,
  ): { entries: Entry[]; nextPageToken: string };
}

/** Checks a request's paging fields. A token is valid only with the same `query`. */
export function checkPaging(
  request: { readonly pageSize: number; readonly pageToken: string },
  ...query: unknown[]
): Paging {
  const size = checkAmount(request.pageSize, "page_size", LIMITS.pageSize) ?? DEFAULT_PAGE_SIZE;
  const prefix = `${digest(...query)}.`;
  const token = checkText(request.pageToken, "page_token", LIMITS.referenceBytes);
  if (token !== "" && !token.startsWith(prefix)) {
    throw invalidField("page_token", "does not come from a listing with these filters");
  }
  return {
    after: token.slice(prefix.length),
    limit: size + 1,
    cut(entries, keyOf) {
      const last = entries.length > size ? entries[size - 1] : undefined;
      const nextPageToken = last === undefined ? "" : `${prefix}${keyOf(last)}`;
      return { entries: entries.slice(0, size), nextPageToken };
    },
  };
}
