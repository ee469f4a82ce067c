import { beforeAll, describe, expect, it } from "vitest";
import { useDerivingService } from "../../derivation/deriving-service.js";
import { collect } from "../../server/scripted-server.js";
import { failureOf } from "../../support/failure.js";
import { isAvailable, type Stack, selectStack } from "../../support/stack.js";
import { ROUND_TRIP_CONFIG, testRoundTrips } from "./round-trip-cases.js";

const STACK: Stack = { ledger: "postgres" };

describe.skipIf(!isAvailable(STACK))("a round trip on PostgreSQL", () => {
  beforeAll(() => selectStack(STACK));
  const scene = useDerivingService(ROUND_TRIP_CONFIG);
  testRoundTrips(scene);

  it("leaves backups to pg_dump", async () => {
    expect(await failureOf(collect(scene.admin.backup({})))).toMatchObject({
      reason: "NOT_CONFIGURED",
      message: expect.stringContaining("pg_dump"),
    });
  });
});
