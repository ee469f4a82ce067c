import type {
  DiagnoseRequest,
  DiagnoseResponse,
  ReindexRequest,
  ReindexResponse,
} from "../../gen/astrocyte/v1/admin_service_pb.js";
import type { Call } from "../memory/use-cases.js";

/** What operators can ask for. Each method behaves as admin_service.proto says. */
export interface AdminUseCases {
  reindex(request: ReindexRequest, call: Call): AsyncIterable<ReindexResponse>;
  diagnose(request: DiagnoseRequest, call: Call): Promise<DiagnoseResponse>;
}
