import { type Lease, renewLease } from "../ledger/events/cursors.js";
import type { EventDependencies } from "./dependencies.js";

/** How long a dead replica holds up the banks that it was delivering. */
export const LEASE_MS = 15_000;

/** Two renewals in a row may fail before the lease is lost. */
const RENEWAL_MS = 4000;

export interface KeptLease {
  /** Aborts when another worker may have the cursors. */
  readonly lost: AbortSignal;
  stop(): void;
}

/** Renews a lease that has just been taken, until it is stopped. */
export function keepLease({ ledger, now }: EventDependencies, lease: Lease): KeptLease {
  const losing = new AbortController();
  const expiry = setTimeout(() => losing.abort(), LEASE_MS - RENEWAL_MS / 2);

  async function renew(): Promise<void> {
    if (await ledger.write((session) => renewLease(session, lease, now() + LEASE_MS))) {
      expiry.refresh();
    } else {
      losing.abort();
    }
  }

  // A renewal that fails leaves the expiry running.
  const renewal = setInterval(() => renew().catch(() => undefined), RENEWAL_MS);
  return {
    lost: losing.signal,
    stop() {
      clearInterval(renewal);
      clearTimeout(expiry);
    },
  };
}
