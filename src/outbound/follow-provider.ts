import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { describeError } from "../errors/describe-error.js";
import type { TransportProvider, TransportSettings } from "../spi/outbound.js";
import type { Logger } from "../telemetry/logger.js";
import { OutboundError } from "./outbound-error.js";
import type { RoutePlan } from "./route-plan.js";

/** What the protocol promises a provider that does not say. */
const DEFAULT_REFRESH_MS = 5 * 60_000;

/** The least time between questions, so that a busy host cannot flood the provider. */
const COOLDOWN_MS = 1000;

/** Time enough for a provider that is well, and less than an access policy's own limit. */
const REFRESH_WAIT_MS = 1000;

export interface FollowOptions {
  readonly provider: TransportProvider;
  /** Throws for settings that cannot be used. */
  readonly toPlan: (settings: TransportSettings) => RoutePlan;
  readonly logger: Logger;
  readonly now: () => number;
  /** How long requests wait for new settings, before they go on with the last. */
  readonly refreshWaitMs?: number | undefined;
  /** Aborts when no more requests will be made. */
  readonly signal: AbortSignal;
}

/**
 * Gives the plan for a provider's latest settings: the same object for as long as they are the
 * same. It rejects until the provider has answered, so that no request goes round a gateway.
 */
export function followProvider(options: FollowOptions): () => Promise<RoutePlan> {
  const { provider, toPlan, logger, now, signal, refreshWaitMs = REFRESH_WAIT_MS } = options;
  let current: { settings: TransportSettings; plan: RoutePlan } | undefined;
  let askAt = Number.NEGATIVE_INFINITY;
  let failure: unknown;
  let asking: Promise<void> | undefined;
  let briefWait: Promise<void> | undefined;

  async function ask(): Promise<void> {
    try {
      const { settings, refreshAfterMs = DEFAULT_REFRESH_MS } = await provider.getTransport(signal);
      if (!isDeepStrictEqual(settings, current?.settings)) {
        current = { settings, plan: toPlan(settings) };
      }
      failure = undefined;
      askAt = now() + Math.max(refreshAfterMs, COOLDOWN_MS);
    } catch (error) {
      if (failure === undefined && !signal.aborted) {
        logger.warn({ cause: describeError(error) }, "The outbound transport gave no settings");
      }
      failure = error;
      askAt = now() + COOLDOWN_MS;
    }
  }

  return async () => {
    if (asking === undefined && now() >= askAt) {
      asking = ask().finally(() => {
        asking = undefined;
      });
      briefWait = Promise.race([asking, sleep(refreshWaitMs, undefined, { ref: false })]);
    }
    if (current === undefined) {
      await asking;
    } else if (failure === undefined) {
      // Only the attempt that begins an outage is waited for.
      await briefWait;
    }
    if (current === undefined) {
      const message = "the outbound transport has given no settings";
      throw new OutboundError("NO_OUTBOUND_TRANSPORT", message, { cause: failure });
    }
    return current.plan;
  };
}
