import { createOutbound } from "../../src/outbound/create-outbound.js";
import { createLogger } from "../../src/telemetry/logger.js";

/** What the service would give a provider with no `outbound_transport` block. */
export const outbound = createOutbound({
  env: process.env,
  logger: createLogger({ level: "warn", format: "text" }),
});
