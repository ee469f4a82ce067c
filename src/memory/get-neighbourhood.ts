import { create, toBinary } from "@bufbuild/protobuf";
import { type Memory, MemorySchema } from "../../gen/astrocyte/v1/memory_pb.js";
import {
  type GetNeighbourhoodRequest,
  type GetNeighbourhoodResponse,
  GetNeighbourhoodResponseSchema,
  NeighbourSchema,
} from "../../gen/astrocyte/v1/memory_service_pb.js";
import { loadMemories } from "../ledger/read-memories.js";
import type { MemoryDependencies } from "./dependencies.js";
import { requireMemory } from "./get-memory.js";
import { LIMITS } from "./limits.js";
import { loadShownLinks, toLinkedMemory } from "./shown-links.js";
import { checkAmount, checkBankId, checkRequiredText, checkTime } from "./validation/fields.js";

const DEFAULT_NEIGHBOURS = 20;

/** With the memory itself at the largest size, a reply stays under gRPC clients' usual 4 MiB. */
const MAX_NEIGHBOUR_BYTES = 3 * 1024 * 1024;

interface Reached {
  readonly memory: Memory;
  readonly strength: number;
}

/** The unseen memories one link further on, each with its strongest path, strongest first. */
function stepFrom(ring: readonly Reached[], seen: ReadonlySet<string>): [string, number][] {
  const strengths = new Map<string, number>();
  for (const { memory, strength } of ring) {
    for (const { memoryId, weight } of memory.links.filter((link) => !seen.has(link.memoryId))) {
      strengths.set(memoryId, Math.max(strengths.get(memoryId) ?? 0, strength * weight));
    }
  }
  return [...strengths].sort(([, left], [, right]) => right - left);
}

export async function getNeighbourhood(
  { ledger, learning, now }: MemoryDependencies,
  request: GetNeighbourhoodRequest,
): Promise<GetNeighbourhoodResponse> {
  const bankId = checkBankId(request.bankId);
  const memoryId = checkRequiredText(request.memoryId, "memory_id");
  const maxDepth = checkAmount(request.depth, "depth", LIMITS.neighbourhoodDepth) ?? 1;
  const maxResults =
    checkAmount(request.maxResults, "max_results", LIMITS.neighbours) ?? DEFAULT_NEIGHBOURS;
  const asOf = checkTime(request.asOf, "as_of");
  const scope = { bankId, settings: learning, now: now() };

  return ledger.read(async (session) => {
    const record = await requireMemory(session, bankId, memoryId, asOf);
    const centreLinks = await loadShownLinks(session, scope, [memoryId], asOf);
    const centre = toLinkedMemory(record, centreLinks, learning);
    const response = create(GetNeighbourhoodResponseSchema, { memory: centre });
    const seen = new Set([memoryId]);
    let ring: Reached[] = [{ memory: centre, strength: 1 }];
    let bytes = 0;
    for (let depth = 1; depth <= maxDepth && !response.truncated; depth++) {
      const steps = stepFrom(ring, seen);
      const taken = new Map(steps.slice(0, maxResults - response.neighbours.length));
      const records = await loadMemories(session, { bankId }, [...taken.keys()], asOf);
      const links = await loadShownLinks(session, scope, [...taken.keys()], asOf);
      const memories = records.map((each) => toLinkedMemory(each, links, learning));
      ring = [...taken].flatMap(([id, strength]) =>
        memories.filter((each) => each.memoryId === id).map((memory) => ({ memory, strength })),
      );
      for (const { memory, strength } of ring) {
        bytes += toBinary(MemorySchema, memory).length;
        if (bytes <= MAX_NEIGHBOUR_BYTES) {
          response.neighbours.push(create(NeighbourSchema, { memory, depth, strength }));
          seen.add(memory.memoryId);
        }
      }
      response.truncated = taken.size < steps.length || bytes > MAX_NEIGHBOUR_BYTES;
    }
    return response;
  });
}
