import type { ServiceImpl } from "@connectrpc/connect";
import type { AdminService } from "../../../gen/astrocyte/v1/admin_service_pb.js";
import type { AdminUseCases } from "../../admin/use-cases.js";
import { callOf } from "./call-of.js";

/** The handlers of AdminService, which only pass calls on. */
export function createAdminService(admin: AdminUseCases): ServiceImpl<typeof AdminService> {
  return {
    reindex: (request, context) => admin.reindex(request, callOf(context)),
    diagnose: (request, context) => admin.diagnose(request, callOf(context)),
  };
}
