import type { AdminDependencies } from "../dependencies.js";
import type { AdminUseCases } from "../use-cases.js";
import { createGrant } from "./create-grant.js";
import { listGrants } from "./list-grants.js";
import { revokeGrant } from "./revoke-grant.js";

export function createGrantUseCases(
  dependencies: AdminDependencies,
): Pick<AdminUseCases, "createGrant" | "listGrants" | "revokeGrant"> {
  return {
    createGrant: (request, call) => createGrant(dependencies, request, call),
    listGrants: (request) => listGrants(dependencies, request),
    revokeGrant: (request, call) => revokeGrant(dependencies, request, call),
  };
}
