import type { WatchEventsRequest, WatchEventsResponse } from "../../gen/astrocyte/v1/events_pb.js";
import type { Memory } from "../../gen/astrocyte/v1/memory_pb.js";
import type {
  BatchRetainRequest,
  BatchRetainResponse,
  FeedbackRequest,
  FeedbackResponse,
  ForgetRequest,
  ForgetResponse,
  GetMemoryRequest,
  GetNeighbourhoodRequest,
  GetNeighbourhoodResponse,
  ListMemoriesRequest,
  ListMemoriesResponse,
  ListMemoryVersionsRequest,
  ListMemoryVersionsResponse,
  RecallRequest,
  RecallResponse,
  ReflectRequest,
  ReflectResponse,
  RetainRequest,
  RetainResponse,
  StreamReflectResponse,
  UpdateMemoryRequest,
} from "../../gen/astrocyte/v1/memory_service_pb.js";
import type { Author } from "../spi/caller.js";

/** What an edge knows of the call that it passes on. */
export interface Call extends Author {
  /** Aborts when the deadline passes or the caller goes away. */
  readonly signal: AbortSignal;
}

/**
 * The one door to memory, for every edge. Each method validates its request, throws a
 * `ServiceError` for what the caller should hear, and behaves as memory_service.proto says.
 */
export interface MemoryUseCases {
  retain(request: RetainRequest, call: Call): Promise<RetainResponse>;
  batchRetain(request: BatchRetainRequest, call: Call): Promise<BatchRetainResponse>;
  recall(request: RecallRequest, call: Call): Promise<RecallResponse>;
  reflect(request: ReflectRequest, call: Call): Promise<ReflectResponse>;
  streamReflect(request: ReflectRequest, call: Call): AsyncIterable<StreamReflectResponse>;
  forget(request: ForgetRequest, call: Call): Promise<ForgetResponse>;
  feedback(request: FeedbackRequest, call: Call): Promise<FeedbackResponse>;
  getMemory(request: GetMemoryRequest, call: Call): Promise<Memory>;
  getNeighbourhood(request: GetNeighbourhoodRequest, call: Call): Promise<GetNeighbourhoodResponse>;
  updateMemory(request: UpdateMemoryRequest, call: Call): Promise<Memory>;
  listMemories(request: ListMemoriesRequest, call: Call): Promise<ListMemoriesResponse>;
  listMemoryVersions(
    request: ListMemoryVersionsRequest,
    call: Call,
  ): Promise<ListMemoryVersionsResponse>;
  watchEvents(request: WatchEventsRequest, call: Call): AsyncIterable<WatchEventsResponse>;
}

/** Those that each tier builds for itself. Events are the same in both. */
export type TierUseCases = Omit<MemoryUseCases, "watchEvents">;
