import type { AccessControl } from "../access/access-control.js";
import { EVERYTHING } from "../access/grants.js";
import type { Route } from "../server/http.js";
import { createJsonRoute, type JsonEdge } from "../server/json/json-route.js";
import type { Source } from "./source.js";
import { isTemplate } from "./target-bank.js";

export const SOURCES_PATH = "/v1/admin/sources";

/** Each field is picked by name, so that no secret in the settings can come along. */
function describeSource({ id, settings, principal, health, counts }: Source): object {
  const { type, target } = settings;
  return {
    id,
    type,
    driver: type === "webhook" ? null : settings.driver,
    principal,
    target_bank: isTemplate(target) ? null : target,
    target_bank_template: isTemplate(target) ? target : null,
    healthy: health.healthy,
    message: health.message,
    cause: health.cause ?? null,
    ...counts,
  };
}

/** Lists the sources, for admins of the whole service. */
export function createSourcesRoute(
  edge: JsonEdge,
  sources: readonly Source[],
  authorize: AccessControl["authorize"],
): Route {
  const name = "ListSources";
  return createJsonRoute(edge, {
    name,
    methods: ["GET"],
    async answer(_exchange, call) {
      await authorize(name, { bankIds: [EVERYTHING], permissions: ["admin"] }, call);
      return { body: { sources: sources.map(describeSource) } };
    },
  });
}
