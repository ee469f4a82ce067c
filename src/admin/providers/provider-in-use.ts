import type { Provider } from "../../../gen/astrocyte/v1/providers_pb.js";

export type ProviderFacts = Pick<
  Provider,
  "kind" | "name" | "version" | "address" | "protocolVersion" | "capabilities" | "required"
> &
  Partial<Pick<Provider, "instance">>;

/** A provider as operators see it. */
export interface ProviderInUse {
  /** A plugin's change with each handshake, so read them after `check`. */
  facts(): ProviderFacts;
  /** Rejects, saying why, unless it is serving. Absent where asking would cost money. */
  readonly check?: (signal: AbortSignal) => Promise<unknown>;
}
