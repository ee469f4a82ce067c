import assert from "node:assert/strict";
import { X509Certificate } from "node:crypto";
import { checkSettings } from "../outbound/check-settings.js";
import type { TransportProvider } from "../spi/outbound.js";
import type { ConformanceCheck } from "./check.js";
import { defineProviderChecks } from "./provider-checks.js";

/** As when several replicas start together. */
const REPLICAS = 3;

/** What a `TransportProvider` must do. No setting is shown, and the proxy is never contacted. */
export const TRANSPORT_CHECKS: readonly ConformanceCheck<TransportProvider>[] =
  defineProviderChecks<TransportProvider>({
    "gives settings that the host can use": async (provider, signal) => {
      checkSettings((await provider.getTransport(signal)).settings);
    },

    "gives an authority that is in date": async (provider, signal) => {
      const { authorities } = checkSettings((await provider.getTransport(signal)).settings);
      if (authorities.length === 0) {
        return { skipped: "the transport gives no ca_pem" };
      }
      const isInDate = authorities
        .map((pem) => new X509Certificate(pem))
        .some(({ validTo }) => Date.parse(validTo) > Date.now());
      assert.ok(isInDate, "ca_pem must hold a certificate that has not expired, got none");
    },

    "asks to be refreshed in the future, if at all": async (provider, signal) => {
      const { refreshAfterMs = 1 } = await provider.getTransport(signal);
      assert.ok(
        refreshAfterMs > 0,
        `refresh_after must be above 0 or absent, got ${refreshAfterMs} ms`,
      );
    },

    "answers several callers at once, and again later": async (provider, signal) => {
      const calls = Array.from({ length: REPLICAS }, () => provider.getTransport(signal));
      const leases = [...(await Promise.all(calls)), await provider.getTransport(signal)];
      for (const { settings } of leases) {
        checkSettings(settings);
      }
    },
  });
