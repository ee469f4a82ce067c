import type { JsonObject } from "@bufbuild/protobuf";
import { LRUCache } from "lru-cache";
import { bankSettingsSchema, type Config } from "../config/schema.js";
import { resolveDerivation } from "../config/sections/derivation.js";
import { resolveLifecycle } from "../config/sections/lifecycle.js";
import { findBank } from "../ledger/banks.js";
import type { Ledger } from "../ledger/ledger.js";
import type { BankRow } from "../ledger/schema.js";
import type { BankPolicy } from "./bank-policy.js";
import { mergeLayers } from "./merge-layers.js";

export type { BankPolicy };

/** Banks with the same settings share an entry, so few servers have this many. */
const CACHED_POLICIES = 1000;

/** `analytics.enabled: false` outranks every layer, since nothing is counted then. */
const NOT_WATCHED = { analytics: { noisy_agent: { enabled: false } } };

export interface Policies {
  /** The policy as of now, whether or not the bank exists. Its settings are read each time. */
  forBank(bankId: string): Promise<BankPolicy>;
  /** The same, for a bank whose row is at hand. */
  ofRow(bankId: string, bank: BankRow | undefined): BankPolicy;
  /** The policy that a bank would have with these run-time settings, which must be valid. */
  resolve(bankId: string, settings: JsonObject): BankPolicy;
}

export interface PoliciesOptions {
  readonly config: Config;
  readonly ledger: Pick<Ledger, "read">;
}

/** Resolves each bank's policy from the configuration and the bank's run-time settings. */
export function createPolicies({ config, ledger }: PoliciesOptions): Policies {
  const configured = new Map(Object.entries(config.banks));
  // Keyed by all that a policy is made from, so an entry cannot go stale.
  const cache = new LRUCache<string, BankPolicy>({ max: CACHED_POLICIES });

  function resolve(bankId: string, settings: JsonObject): BankPolicy {
    const bank = configured.get(bankId);
    const layers = [config, ...(bank ? [bank] : []), bankSettingsSchema.parse(settings)];
    const lifecycle = resolveLifecycle(...layers.map((layer) => layer.lifecycle));
    const derivation = resolveDerivation(
      config,
      layers.map((layer) => layer.derivation),
    );
    const merged = mergeLayers(config.analytics.enabled ? layers : [...layers, NOT_WATCHED]);
    return { ...merged, derivation, lifecycle };
  }

  function ofRow(bankId: string, bank: BankRow | undefined): BankPolicy {
    const settings = bank?.settings ?? "{}";
    const key = `${configured.has(bankId) ? bankId : ""} ${settings}`;
    const policy = cache.get(key) ?? resolve(bankId, JSON.parse(settings));
    cache.set(key, policy);
    return policy;
  }

  async function forBank(bankId: string): Promise<BankPolicy> {
    return ofRow(bankId, await ledger.read((session) => findBank(session, bankId)));
  }

  return { forBank, ofRow, resolve };
}
