import { create } from "@bufbuild/protobuf";
import { type Hit, type Tension, TensionSchema } from "../../gen/astrocyte/v1/memory_pb.js";
import { type Conflict, oldestFirst } from "../pipeline/tensions/find-tensions.js";

/** The conflicts whose two sides are both among the hits, the latest said first. */
export function toTensions(conflicts: readonly Conflict[], hits: readonly Hit[]): Tension[] {
  const shown = new Set(hits.map((hit) => hit.memoryId));
  return conflicts
    .filter(({ newer, older }) => shown.has(newer.memoryId) && shown.has(older.memoryId))
    .sort((left, right) => oldestFirst(right.newer, left.newer))
    .map(({ newer, older }) =>
      create(TensionSchema, { newerMemoryId: newer.memoryId, olderMemoryId: older.memoryId }),
    );
}
