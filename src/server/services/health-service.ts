import type { ServiceImpl } from "@connectrpc/connect";
import { Code } from "@connectrpc/connect";
import { ErrorReason } from "../../../gen/astrocyte/v1/errors_pb.js";
import {
  type Health,
  HealthCheckResponse_ServingStatus as Status,
} from "../../../gen/health/v1/health_pb.js";
import { ServiceError } from "../../errors/service-error.js";
import type { IsServing } from "../probes/readiness.js";

/** How soon a watcher hears of a change. A shutdown is told at once. */
const WATCH_INTERVAL_MS = 1000;

export interface HealthServiceOptions {
  /** The services that can be asked about by name. The empty name means the whole server. */
  readonly serviceNames: readonly string[];
  readonly isServing: IsServing;
  /** Aborts when the shutdown begins. */
  readonly draining: AbortSignal;
}

/** The health protocol requires NOT_FOUND here, and no reason of MemoryService's fits. */
class UnknownServiceError extends ServiceError {
  override readonly code = Code.NotFound;

  constructor() {
    super(ErrorReason.INVALID_FIELD, "service names nothing that is served here", {
      field: "service",
    });
  }
}

function pause(ms: number, wakers: readonly AbortSignal[]): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(wake, ms).unref();
    function wake(): void {
      clearTimeout(timer);
      for (const signal of wakers) {
        signal.removeEventListener("abort", wake);
      }
      resolve();
    }
    for (const signal of wakers) {
      signal.addEventListener("abort", wake);
    }
  });
}

/** The handlers of grpc.health.v1.Health. */
export function createHealthService(options: HealthServiceOptions): ServiceImpl<typeof Health> {
  const names = ["", ...options.serviceNames];

  async function statusOf(service: string): Promise<Status> {
    if (!names.includes(service)) {
      return Status.SERVICE_UNKNOWN;
    }
    return (await options.isServing()) ? Status.SERVING : Status.NOT_SERVING;
  }

  return {
    async check({ service }) {
      const status = await statusOf(service);
      if (status === Status.SERVICE_UNKNOWN) {
        throw new UnknownServiceError();
      }
      return { status };
    },
    async list() {
      const status = await statusOf("");
      return { statuses: Object.fromEntries(names.map((name) => [name, { status }])) };
    },
    async *watch({ service }, { signal }) {
      let sent: Status | undefined;
      while (!signal.aborted) {
        const status = await statusOf(service);
        if (status === sent) {
          await pause(WATCH_INTERVAL_MS, [signal, options.draining]);
        } else {
          sent = status;
          yield { status };
        }
      }
    },
  };
}
