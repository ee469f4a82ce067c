import { errors } from "jose";
import type { OidcSettings } from "../../../config/sections/tokens.js";
import { describeError } from "../../../errors/describe-error.js";
import { unavailable } from "../../../errors/service-error.js";
import { withTimeLimit } from "../../../errors/time-limit.js";
import type { HttpClient } from "../../../spi/outbound.js";
import type { Logger } from "../../../telemetry/logger.js";
import { fetchKeySet, type KeySet } from "./fetch-key-set.js";
import type { TrustedIssuer } from "./verify-jwt.js";

/** For discovery and the keys together. Calls wait on it. */
const FETCH_LIMIT_MS = 5000;

/** The least time between fetches, so that made-up key ids cannot flood the issuer. */
const COOLDOWN_MS = 5000;

/** How long a key that the issuer has withdrawn can still be accepted. */
const FRESH_MS = 5 * 60_000;

/** How long the last keys serve while the issuer is down. */
const USABLE_MS = 60 * 60_000;

export interface IssuerKeysOptions {
  readonly settings: OidcSettings;
  readonly outbound: HttpClient;
  readonly logger: Logger;
  readonly now: () => number;
}

/** Follows an issuer's keys through rotations and outages. Nothing is fetched until a token comes. */
export function createIssuerKeys({
  settings,
  outbound,
  logger,
  now,
}: IssuerKeysOptions): TrustedIssuer["findKey"] {
  let keys: KeySet | undefined;
  let fetchedAt = Number.NEGATIVE_INFINITY;
  let triedAt = Number.NEGATIVE_INFINITY;
  let failure: unknown;
  let fetching: Promise<void> | undefined;

  async function fetchKeys(): Promise<void> {
    try {
      // Calls share the fetch, so none of them may abort it.
      const { signal } = new AbortController();
      keys = await withTimeLimit(FETCH_LIMIT_MS, signal, (limited) =>
        fetchKeySet(outbound, settings, limited),
      );
      fetchedAt = now();
      failure = undefined;
    } catch (error) {
      failure = error;
      logger.warn({ cause: describeError(error) }, "The token issuer's keys could not be fetched");
    }
    triedAt = now();
    fetching = undefined;
  }

  function startRefresh(): void {
    // A clock that is set back must not suspend fetching until it has caught up.
    if (Math.abs(now() - triedAt) >= COOLDOWN_MS) {
      fetching ??= fetchKeys();
    }
  }

  async function refresh(signal: AbortSignal): Promise<void> {
    startRefresh();
    await withTimeLimit(2 * FETCH_LIMIT_MS, signal, async () => fetching);
  }

  function usableKeys(): KeySet | undefined {
    return now() - fetchedAt < USABLE_MS ? keys : undefined;
  }

  function requireKeys(found: KeySet | undefined): KeySet {
    if (found === undefined) {
      throw unavailable("The token issuer's key set", failure);
    }
    return found;
  }

  return async (header, signal) => {
    if (failure !== undefined && usableKeys() !== undefined) {
      // During an outage, calls do not wait for each new attempt to fail.
      startRefresh();
    } else if (now() - fetchedAt >= FRESH_MS) {
      await refresh(signal);
    }
    try {
      return await requireKeys(usableKeys())(header);
    } catch (error) {
      if (!(error instanceof errors.JWKSNoMatchingKey)) {
        throw error;
      }
      await refresh(signal);
      // The key may be a new one, so while the issuer is down the token cannot be called bad.
      return requireKeys(failure === undefined ? keys : undefined)(header);
    }
  };
}
