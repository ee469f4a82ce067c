import { create } from "@bufbuild/protobuf";
import {
  type GetQualityTrendsRequest,
  type GetQualityTrendsResponse,
  GetQualityTrendsResponseSchema,
} from "../../../gen/astrocyte/v1/analytics_pb.js";
import { GRANULARITIES, loadTrend } from "../../analytics/trends.js";
import { limitExceeded } from "../../errors/service-error.js";
import { checkAmount, checkChoice } from "../../memory/validation/fields.js";
import type { AdminDependencies } from "../dependencies.js";
import { prepareBank } from "./prepare.js";

const DEFAULT_DAYS = 30;

/** About two thousand points. */
const MAX_HOURLY_DAYS = 90;

export async function getQualityTrends(
  dependencies: AdminDependencies,
  request: GetQualityTrendsRequest,
): Promise<GetQualityTrendsResponse> {
  const keptDays = dependencies.config.analytics.trends_retention_days;
  const granularity = checkChoice(request.granularity, "granularity", GRANULARITIES) ?? "daily";
  const days = checkAmount(request.periodDays, "period_days") ?? Math.min(DEFAULT_DAYS, keptDays);
  if (days > keptDays) {
    throw limitExceeded("period_days", `is over the ${keptDays} days for which trends are kept`);
  }
  if (granularity === "hourly" && days > MAX_HOURLY_DAYS) {
    throw limitExceeded("period_days", `is over the limit of ${MAX_HOURLY_DAYS} for hourly trends`);
  }
  const { id: bankId } = await prepareBank(dependencies, request);
  const dataPoints = await loadTrend(dependencies, bankId, days, granularity);
  return create(GetQualityTrendsResponseSchema, { bankId, dataPoints });
}
