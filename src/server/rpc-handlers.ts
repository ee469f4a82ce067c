import type { DescMethod, DescService } from "@bufbuild/protobuf";
import {
  createConnectRouter,
  createServiceImplSpec,
  type MethodImplSpec,
  type ServiceImpl,
} from "@connectrpc/connect";
import type { UniversalHandler } from "@connectrpc/connect/protocol";
import { AdminService } from "../../gen/astrocyte/v1/admin_service_pb.js";
import { MemoryService } from "../../gen/astrocyte/v1/memory_service_pb.js";
import { ServerReflection } from "../../gen/grpc/reflection/v1/reflection_pb.js";
import { ServerReflection as AlphaReflection } from "../../gen/grpc/reflection/v1alpha/reflection_pb.js";
import { Health } from "../../gen/health/v1/health_pb.js";
import type { AdminUseCases } from "../admin/use-cases.js";
import type { MemoryUseCases } from "../memory/use-cases.js";
import type { Logger } from "../telemetry/logger.js";
import type { Drain } from "./drain.js";
import type { Admit } from "./guards/admission.js";
import { abortingInterceptor } from "./interceptors/aborting.js";
import { createAdmittingInterceptor } from "./interceptors/admitting.js";
import { decodingInterceptor } from "./interceptors/decoding.js";
import { createDrainingInterceptor } from "./interceptors/draining.js";
import { createErrorsInterceptor } from "./interceptors/errors.js";
import type { IsServing } from "./probes/readiness.js";
import { COMPRESS_MIN_BYTES, COMPRESSIONS } from "./request/compression.js";
import { createAdminService } from "./services/admin-service.js";
import { createHealthService } from "./services/health-service.js";
import { createMemoryService } from "./services/memory-service.js";
import { createReflectionService } from "./services/reflection-service.js";
import type { UnaryMethod } from "./unary-grpc.js";

const STANDARD_SERVICES = [Health, ServerReflection, AlphaReflection];

/** Whether a service answers anyone, whatever the load. Reflection does not: it shows the API. */
export function isProbe(service: DescService): boolean {
  return service === Health;
}

export interface RpcHandlersOptions {
  readonly memory: MemoryUseCases;
  readonly admin: AdminUseCases;
  readonly admit: Admit;
  readonly isServing: IsServing;
  readonly drain: Drain;
  readonly logger: Logger;
}

export interface RpcHandler {
  readonly handler: UniversalHandler;
  /** Undefined for a method that streams. */
  readonly unary: UnaryMethod | undefined;
}

/** A handler for each method of each service, speaking gRPC, gRPC-Web and Connect. */
export function createRpcHandlers(options: RpcHandlersOptions): RpcHandler[] {
  const { memory, admin, admit, isServing, drain, logger } = options;
  // Outermost first. The request id comes before them all, in routes.ts, so that replies that
  // reach no interceptor have one too. Decoding is last, so that a refused call is never parsed.
  const interceptors = [
    createErrorsInterceptor(logger),
    abortingInterceptor,
    createDrainingInterceptor(drain, STANDARD_SERVICES),
    createAdmittingInterceptor(admit, isProbe, logger),
    decodingInterceptor,
  ];
  const shutdownSignal = drain.expired;
  const router = createConnectRouter({
    interceptors,
    shutdownSignal,
    acceptCompression: [...COMPRESSIONS],
    compressMinBytes: COMPRESS_MIN_BYTES,
    jsonOptions: { alwaysEmitImplicit: true },
  });
  const specs = new Map<DescMethod, MethodImplSpec>();
  function serve<Service extends DescService>(service: Service, impl: ServiceImpl<Service>): void {
    router.service(service, impl);
    for (const spec of Object.values(createServiceImplSpec(service, impl).methods)) {
      specs.set(spec.method, spec);
    }
  }

  const serviceNames = [MemoryService.typeName, AdminService.typeName];
  const reflection = createReflectionService([MemoryService, AdminService, ...STANDARD_SERVICES]);
  serve(MemoryService, createMemoryService(memory, drain.started));
  serve(AdminService, createAdminService(admin));
  serve(Health, createHealthService({ serviceNames, isServing, draining: drain.started }));
  serve(ServerReflection, reflection);
  serve(AlphaReflection, reflection);
  return router.handlers.map((handler) => {
    const spec = specs.get(handler.method);
    const unary = spec?.kind === "unary" ? { spec, interceptors, shutdownSignal } : undefined;
    return { handler, unary };
  });
}
