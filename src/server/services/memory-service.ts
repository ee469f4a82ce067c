import type { ServiceImpl } from "@connectrpc/connect";
import type { MemoryService } from "../../../gen/astrocyte/v1/memory_service_pb.js";
import type { MemoryUseCases } from "../../memory/use-cases.js";
import { callOf } from "./call-of.js";
import { serveWatch } from "./serve-watch.js";

/** The handlers of MemoryService, which only pass calls on. */
export function createMemoryService(
  memory: MemoryUseCases,
  draining: AbortSignal,
): ServiceImpl<typeof MemoryService> {
  return {
    retain: (request, context) => memory.retain(request, callOf(context)),
    batchRetain: (request, context) => memory.batchRetain(request, callOf(context)),
    recall: (request, context) => memory.recall(request, callOf(context)),
    reflect: (request, context) => memory.reflect(request, callOf(context)),
    streamReflect: (request, context) => memory.streamReflect(request, callOf(context)),
    forget: (request, context) => memory.forget(request, callOf(context)),
    feedback: (request, context) => memory.feedback(request, callOf(context)),
    getMemory: (request, context) => memory.getMemory(request, callOf(context)),
    getNeighbourhood: (request, context) => memory.getNeighbourhood(request, callOf(context)),
    updateMemory: (request, context) => memory.updateMemory(request, callOf(context)),
    listMemories: (request, context) => memory.listMemories(request, callOf(context)),
    listMemoryVersions: (request, context) => memory.listMemoryVersions(request, callOf(context)),
    watchEvents: (request, context) =>
      serveWatch(context, draining, (call) => memory.watchEvents(request, call)),
  };
}
