/** So far off that no test's clock reaches it. */
const DISTANT = "0 0 0 1 1 * 2999";

/**
 * A configuration's sections with each schedule that it does not name put off for good. A job
 * would otherwise run beside the test whenever the clock, moved or real, passed its time.
 */
export function schedulesOnRequest({ lifecycle, analytics }: Record<string, unknown> = {}) {
  const reports = { health_check_schedule: DISTANT, utilization_report_schedule: DISTANT };
  return {
    lifecycle: Object.assign({ schedule: DISTANT }, lifecycle),
    analytics: Object.assign(reports, analytics),
  };
}
