import { z } from "zod";
import { PERMISSIONS } from "../../spi/caller.js";
import { providerName } from "./providers.js";

const bankGrant = z.strictObject({
  principal: z.string(),
  permissions: z.array(z.enum([...PERMISSIONS, "*"])).min(1),
});

const accessControl = z.strictObject({
  enabled: z.boolean().default(false),
  default_policy: z.enum(["owner_only", "deny", "open"]).default("owner_only"),
  policy_provider: providerName(["opa"]).optional(),
  policy_provider_config: z.record(z.string(), z.unknown()).default({}),
  policy_mode: z.enum(["external_only", "config_then_external", "external_then_config"]).optional(),
});

/** The top-level keys of access control. `checkAccessConfig` checks them against each other. */
export const accessKeys = {
  access_control: accessControl.prefault({}),
  access_grants: z.array(bankGrant.extend({ bank_id: z.string() })).default([]),
};

/** The keys of access control under `banks.<id>`. */
export const bankAccessKeys = { access: z.array(bankGrant).optional() };
