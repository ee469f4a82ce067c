import { Code, ConnectError, type ConnectRouter } from "@connectrpc/connect";
import { Health, HealthCheckResponse_ServingStatus as Status } from "../gen/health/v1/health_pb.js";

/** Serves `grpc.health.v1`'s Check, which is what the host and gRPC probes call. */
export function addHealth(
  router: ConnectRouter,
  isHealthy: () => boolean | Promise<boolean>,
): void {
  router.service(Health, {
    async check({ service }) {
      if (service !== "") {
        throw new ConnectError("health is reported under the empty service name", Code.NotFound);
      }
      try {
        return { status: (await isHealthy()) ? Status.SERVING : Status.NOT_SERVING };
      } catch {
        return { status: Status.NOT_SERVING };
      }
    },
  });
}
