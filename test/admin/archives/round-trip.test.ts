import { describe } from "vitest";
import { useDerivingService } from "../../derivation/deriving-service.js";
import { ROUND_TRIP_CONFIG, testRoundTrips } from "./round-trip-cases.js";

describe("a round trip", () => {
  testRoundTrips(useDerivingService(ROUND_TRIP_CONFIG));
});
