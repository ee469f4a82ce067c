import type { RecallRequest } from "../../../gen/astrocyte/v1/memory_service_pb.js";
import { invalidField } from "../../errors/service-error.js";
import { metadataTokens } from "../../pipeline/digest.js";
import type { EntryFilter } from "../../spi/index-entry.js";
import { checkNames, checkText, checkTime } from "./fields.js";
import { checkMetadata } from "./metadata.js";

type FilterFields = Pick<
  RecallRequest,
  "tags" | "factTypes" | "categories" | "timeRange" | "metadataFilters" | "asOf" | "sessionId"
>;

/** Checks the filters that recalling and listing share. */
export function checkFilter(request: FilterFields): EntryFilter {
  const saidFrom = checkTime(request.timeRange?.start, "time_range.start");
  const saidTo = checkTime(request.timeRange?.end, "time_range.end");
  if (saidFrom !== undefined && saidTo !== undefined && saidFrom > saidTo) {
    throw invalidField("time_range", "ends before it starts");
  }
  return {
    tags: checkNames(request.tags, "tags"),
    factTypes: checkNames(request.factTypes, "fact_types"),
    categories: checkNames(request.categories, "categories"),
    sessionId: checkText(request.sessionId, "session_id") || undefined,
    metadataTokens: metadataTokens(checkMetadata(request.metadataFilters, "metadata_filters")),
    saidFrom,
    saidTo,
    asOf: checkTime(request.asOf, "as_of"),
  };
}
