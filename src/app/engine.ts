import type { Config } from "../config/schema.js";
import type { Ledger } from "../ledger/ledger.js";
import type { BreakerWatcher } from "../policy/circuit-breaker.js";
import { guardEngine } from "../policy/guard-stores.js";
import { createPluginEngine } from "../providers/plugin/engine.js";
import type { Engine } from "../spi/engine.js";
import type { Logger } from "../telemetry/logger.js";
import type { Plugins } from "./plugins.js";

/** Checks the engine's settings. It then needs the ledger, for its namespace. */
export async function chooseEngine(
  { provider: name = "plugin", provider_config: section, escalation }: Config,
  plugins: Plugins,
  logger: Logger,
  breakerWatcher?: BreakerWatcher,
): Promise<(ledger: Ledger) => { readonly engine: Engine }> {
  const plugin = await plugins.choose({ kind: "engine", name, section, key: "provider_config" });
  return (ledger) => {
    const engine = createPluginEngine(plugin, { namespace: ledger.id });
    return { engine: guardEngine(engine, { name: "engine", escalation, logger, breakerWatcher }) };
  };
}
