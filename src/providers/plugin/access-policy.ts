import { AccessPolicyService } from "../../../gen/astrocyte/plugin/v1/access_policy_pb.js";
import type { AccessPolicy } from "../../spi/access-policy.js";
import { pluginText } from "./failure.js";
import type { Plugin } from "./plugin.js";

export function createPluginAccessPolicy(plugin: Plugin): AccessPolicy {
  const client = plugin.client(AccessPolicyService);
  return {
    async check(question, signal) {
      await plugin.describe(signal, "accessPolicy");
      const { allowed, reason } = await client.checkAccess(question, { signal });
      return { isAllowed: allowed, reason: pluginText(reason) };
    },
  };
}
