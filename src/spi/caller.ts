/** None implies another. */
export const PERMISSIONS = ["read", "write", "forget", "admin"] as const;

export type Permission = (typeof PERMISSIONS)[number];

/** What a credential is limited to, whatever its principal has been granted. Empty lists set no limit. */
export interface CredentialScope {
  /** Bank ids or patterns. */
  readonly banks: readonly string[];
  readonly permissions: readonly Permission[];
}

/** Who is calling, as an edge has verified it. */
export interface Caller {
  /** Undefined for an anonymous caller. */
  readonly principal: string | undefined;
  /** The principal that it acts for. The call may do only what both may. */
  readonly onBehalfOf?: string | undefined;
  readonly scope?: CredentialScope | undefined;
}

export const ANONYMOUS: Caller = { principal: undefined };

/** Who a write is recorded against. */
export interface Author {
  readonly caller: Caller;
  readonly requestId: string;
  /** For the log, when the call is part of a trace. */
  readonly traceId?: string | undefined;
  /**
   * Set by access control on a call that may create its bank: the owner that the bank would get,
   * and whether the call is refused if the bank turns out to be there already under another.
   */
  readonly claim?: { readonly owner: string; readonly isRequired: boolean } | undefined;
}

/** The server's own work, and commands that run with direct access to the ledger. */
export function systemAuthor(name: string): Author {
  return { caller: { principal: `system:${name}` }, requestId: "" };
}
