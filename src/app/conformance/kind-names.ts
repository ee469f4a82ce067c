import { kindName } from "../../providers/plugin/handshake.js";
import { PLUGIN_KINDS } from "../../providers/plugin/plugin.js";

/** The kinds that can be checked. Apart from the suites, which other commands need not load. */
export const KIND_NAMES: readonly string[] = PLUGIN_KINDS.map(kindName);
