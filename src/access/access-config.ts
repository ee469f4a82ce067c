import { formatKeyPath, type KeyPath } from "../config/key-path.js";
import type { Config } from "../config/schema.js";
import { StartupError } from "../errors/startup-error.js";
import {
  BANK_PATTERN_RULE,
  isBankPattern,
  isPrincipalPattern,
  PRINCIPAL_PATTERN_RULE,
} from "./grants.js";

type Settings = Config["access_control"];

/** Who decides: the grants alone, or a policy in one of its modes. */
export type AccessMode = "grants_only" | NonNullable<Settings["policy_mode"]>;

export function accessModeOf({ policy_provider, policy_mode }: Settings): AccessMode {
  return policy_provider === undefined ? "grants_only" : (policy_mode ?? "external_only");
}

/** Why a grant would be ignored, as the end of a sentence. Undefined if it would count. */
export function whyGrantsAreIgnored(settings: Settings): string | undefined {
  if (!settings.enabled) {
    return "until access_control.enabled is true";
  }
  return accessModeOf(settings) === "external_only"
    ? "while the policy decides alone: set access_control.policy_mode to config_then_external or external_then_config"
    : undefined;
}

function grantLists(config: Config): { path: KeyPath; grants: { principal: string }[] }[] {
  const ofBanks = Object.entries(config.banks).map(([bankId, { access = [] }]) => ({
    path: ["banks", bankId, "access"],
    grants: access,
  }));
  return [{ path: ["access_grants"], grants: config.access_grants }, ...ofBanks];
}

function* findIdleSettings(config: Config): Generator<string> {
  const settings = config.access_control;
  const why = whyGrantsAreIgnored(settings);
  if (why !== undefined) {
    for (const { path } of grantLists(config).filter(({ grants }) => grants.length > 0)) {
      yield `${formatKeyPath(path)} has no effect ${why}`;
    }
    if (settings.default_policy !== "owner_only") {
      yield `access_control.default_policy has no effect ${why}`;
    }
  }
  if (settings.policy_provider !== undefined) {
    if (!settings.enabled) {
      yield `access_control.policy_provider has no effect ${why}`;
    }
    return;
  }
  if (settings.policy_mode !== undefined) {
    yield "access_control.policy_mode has no effect until policy_provider is set";
  }
  if (Object.keys(settings.policy_provider_config).length > 0) {
    yield "access_control.policy_provider_config has no effect until policy_provider is set";
  }
}

function* findMalformedGrants(config: Config): Generator<string> {
  for (const [index, grant] of config.access_grants.entries()) {
    if (!isBankPattern(grant.bank_id)) {
      yield `${formatKeyPath(["access_grants", index, "bank_id"])} ${BANK_PATTERN_RULE}`;
    }
  }
  for (const { path, grants } of grantLists(config)) {
    for (const [index, grant] of grants.entries()) {
      if (!isPrincipalPattern(grant.principal)) {
        yield `${formatKeyPath([...path, index, "principal"])} ${PRINCIPAL_PATTERN_RULE}`;
      }
    }
  }
}

/** Throws a `StartupError` naming each access setting that is malformed or could have no effect. */
export function checkAccessConfig(config: Config): void {
  const problems = [...findIdleSettings(config), ...findMalformedGrants(config)];
  if (problems.length > 0) {
    throw new StartupError(problems.join("\n"));
  }
}
