import { type Route, sendJson } from "../http.js";
import type { Failure, Readiness } from "./readiness.js";

/** How one ingest source is faring. All of it is shown to anyone. */
export interface SourceState {
  readonly id: string;
  readonly type: string;
  readonly healthy: boolean;
  readonly message: string;
}

export interface ProbeOptions {
  readonly readiness: Readiness;
  readonly sourceStates: () => readonly SourceState[];
  readonly now: () => number;
}

type Answer = readonly [status: number, body: object];

function createProbe(answer: () => Answer | Promise<Answer>): Route {
  return {
    methods: ["GET", "HEAD"],
    isProbe: true,
    async serve(_request, response) {
      response.setHeader("cache-control", "no-store");
      const [status, body] = await answer();
      sendJson(response, status, body);
    },
  };
}

function namesOf(failures: readonly Failure[]): string[] {
  return [...new Set(failures.map(({ name }) => name))].sort();
}

async function answerHealth({ readiness, now }: ProbeOptions): Promise<Answer> {
  const startedAt = performance.now();
  const failures = await readiness.findFailures();
  if (failures === "draining") {
    return [503, { healthy: false, detail: "The server is shutting down." }];
  }
  const fatal = failures.filter(({ isRequired }) => isRequired);
  if (fatal.length > 0) {
    const names = namesOf(fatal).join(", ");
    const detail = fatal.every(({ isLate }) => isLate)
      ? `Health check timed out (no answer from: ${names}).`
      : `Health check failed (unavailable: ${names}).`;
    return [503, { healthy: false, detail }];
  }
  const degraded = namesOf(failures);
  const body = {
    healthy: true,
    message: degraded.length === 0 ? "healthy" : `degraded: ${degraded.join(", ")}`,
    latency_ms: Number((performance.now() - startedAt).toFixed(1)),
    last_check_at: new Date(now()).toISOString(),
    degraded,
  };
  return [200, body];
}

function summarize(sources: readonly SourceState[]): { healthy: boolean; message: string } {
  const failing = sources.filter(({ healthy }) => !healthy).map(({ id }) => id);
  if (failing.length > 0) {
    return { healthy: false, message: `unhealthy sources: ${failing.join(", ")}` };
  }
  const message =
    sources.length === 0 ? "no ingest sources configured" : "all ingest sources healthy";
  return { healthy: true, message };
}

/** A failing source is no reason to take the server out of service, so this is always a 200. */
function answerIngest(sources: readonly SourceState[]): Answer {
  const aggregate = summarize(sources);
  return [200, { status: aggregate.healthy ? "ok" : "degraded", aggregate, sources }];
}

async function answerHealthz({ isServing }: Readiness): Promise<Answer> {
  return (await isServing()) ? [200, { status: "SERVING" }] : [503, { status: "NOT_SERVING" }];
}

/** The probes that speak plain HTTP, by path. They name what has failed, and never say why. */
export function createProbeRoutes(options: ProbeOptions): [path: string, route: Route][] {
  const live = createProbe(() => [200, { status: "ok" }]);
  return [
    ["/live", live],
    ["/health/live", live],
    ["/health", createProbe(() => answerHealth(options))],
    ["/health/ingest", createProbe(() => answerIngest(options.sourceStates()))],
    ["/healthz", createProbe(() => answerHealthz(options.readiness))],
  ];
}
