import { expect, it } from "vitest";
import { createDenialLog } from "../../src/jobs/denial-log.js";
import { openScratchLedger } from "./scratch-ledger.js";

it("counts every denial of a flood in few records, and starts no bank's chain", async () => {
  const options = await openScratchLedger();
  const log = createDenialLog(options);
  const author = { caller: { principal: "user:eve" }, requestId: "first" };
  for (let index = 0; index < 5000; index++) {
    for (const bankId of ["same", "not a\0name", `bank-${index}`]) {
      log.record({ author, operation: "Recall", bankId, permission: "read" });
    }
  }
  await log.close();
  const rows = await options.ledger.read(({ db }) =>
    db.selectFrom("audit_records").selectAll().orderBy("id").execute(),
  );
  const counts: number[] = rows.map((row) => JSON.parse(row.details).count);
  expect(rows.length).toBeLessThan(300);
  expect(rows.slice(0, 2).map((row) => row.bank_id)).toEqual(["same", ""]);
  expect(counts[0]).toBe(5000);
  expect(counts.reduce((sum, count) => sum + count)).toBe(15_000);
  expect(new Set(rows.map((row) => row.chain))).toEqual(new Set([""]));
});
