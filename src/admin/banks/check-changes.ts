import type { JsonObject } from "@bufbuild/protobuf";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import { isPrincipal } from "../../access/authentication/tokens/principal.js";
import { parseSection } from "../../config/parse-section.js";
import { bankSettingsSchema } from "../../config/schema.js";
import { findCategoryKeys } from "../../config/sections/change.js";
import { coerce, shapeOf } from "../../config/shape.js";
import { invalidField, notConfigured, ServiceError } from "../../errors/service-error.js";
import { StartupError } from "../../errors/startup-error.js";
import { DERIVATION_KINDS } from "../../ledger/tables/derivation.js";
import { checkMetadata } from "../../memory/validation/metadata.js";
import type { AdminDependencies } from "../dependencies.js";

/** Checks a bank's settings as the configuration file's would be, and returns them as JSON. */
export function checkSettings(
  { policies, config }: Pick<AdminDependencies, "policies" | "config">,
  bankId: string,
  settings: JsonObject,
): string {
  checkMetadata(settings, "settings");
  try {
    const asked = parseSection(bankSettingsSchema, settings, "settings");
    const [unusable] = findCategoryKeys(asked);
    if (unusable !== undefined && config.provider_tier === "engine") {
      throw invalidField("settings", `cannot hold ${unusable}: the engine tier has no categories`);
    }
    const json = JSON.stringify(coerce(settings, shapeOf(bankSettingsSchema)));
    const { derivation } = policies.resolve(bankId, JSON.parse(json));
    const ignored = DERIVATION_KINDS.find((kind) => asked.derivation?.[kind] && !derivation[kind]);
    if (ignored !== undefined) {
      const message = `settings.derivation.${ignored} needs llm_provider, and the storage tier`;
      throw notConfigured(message, "settings");
    }
    return json;
  } catch (error) {
    if (error instanceof StartupError) {
      throw new ServiceError(ErrorReason.INVALID_FIELD, error.message, { field: "settings" });
    }
    throw error;
  }
}

export function checkOwner(owner: string): string {
  if (owner !== "" && !isPrincipal(owner)) {
    throw invalidField("owner", "must be one principal, not a pattern");
  }
  return owner;
}
