import { setMaxListeners } from "node:events";
import { create } from "@bufbuild/protobuf";
import {
  type ListProvidersResponse,
  ListProvidersResponseSchema,
  type Provider,
  ProviderHealth,
  ProviderSchema,
} from "../../../gen/astrocyte/v1/providers_pb.js";
import { describeError } from "../../errors/describe-error.js";
import { withTimeLimit } from "../../errors/time-limit.js";
import type { ProviderInUse } from "./provider-in-use.js";

/** A provider that hangs must not hold up the list for long. */
const CHECK_LIMIT_MS = 8000;

async function findHealth(
  { check }: ProviderInUse,
  signal: AbortSignal,
): Promise<{ health: ProviderHealth; problem?: string }> {
  if (check === undefined) {
    return { health: ProviderHealth.UNCHECKED };
  }
  try {
    await withTimeLimit(CHECK_LIMIT_MS, signal, check);
    return { health: ProviderHealth.SERVING };
  } catch (error) {
    signal.throwIfAborted();
    return { health: ProviderHealth.NOT_SERVING, problem: describeError(error) };
  }
}

/** Asks each provider whether it is serving. One that is not is in the reply, and is no error. */
export async function listProviders(
  inUse: readonly ProviderInUse[],
  signal: AbortSignal,
): Promise<ListProvidersResponse> {
  // All the checks listen at once.
  setMaxListeners(0, signal);
  async function inspect(provider: ProviderInUse): Promise<Provider> {
    const health = await findHealth(provider, signal);
    return create(ProviderSchema, { ...provider.facts(), ...health });
  }
  return create(ListProvidersResponseSchema, { providers: await Promise.all(inUse.map(inspect)) });
}
