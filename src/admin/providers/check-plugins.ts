import type { DependencyCheck } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import { probe, toCheck } from "../probe.js";
import type { ProviderInUse } from "./provider-in-use.js";

const REMEDY = "Check that the plugin is running and serves this kind, and its address and tls.";

async function checkPlugin(provider: ProviderInUse, signal: AbortSignal): Promise<DependencyCheck> {
  async function request(limited: AbortSignal): Promise<string> {
    await provider.check?.(limited);
    const { name, version, address, protocolVersion } = provider.facts();
    return `${name} ${version} at ${address}, protocol ${protocolVersion}`;
  }
  const { kind, instance } = provider.facts();
  const title = instance ? `plugin:${kind}:${instance}` : `plugin:${kind}`;
  return toCheck(title, await probe(request, REMEDY, signal));
}

/** A check of the handshake and health for each kind that a plugin serves. */
export function checkPlugins(
  inUse: readonly ProviderInUse[],
  signal: AbortSignal,
): Promise<DependencyCheck>[] {
  return inUse
    .filter((provider) => provider.facts().address !== "")
    .map((provider) => checkPlugin(provider, signal));
}
