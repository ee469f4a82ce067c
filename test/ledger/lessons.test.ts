import { expect, it } from "vitest";
import { findLessons, insertLesson, trimLessons } from "../../src/ledger/lessons.js";
import { openScratchLedger } from "../jobs/scratch-ledger.js";

it("keeps a bank's latest lessons, and no key of the others", async () => {
  const { ledger } = await openScratchLedger();
  await ledger.write(async (session) => {
    for (const [updatedAt, id] of ["a", "b", "c"].entries()) {
      const cue = { id, terms: ["kiln"], anchors: [], frame: "", persons: [], asks: [] };
      await insertLesson(session, "bank", { cue, verdicts: new Map([["m", 1]]), updatedAt });
      await insertLesson(session, "other", { cue, verdicts: new Map([["m", 1]]), updatedAt });
      await trimLessons(session, "bank", 2);
    }
    const kept = await findLessons(session, "bank", ["kiln"]);
    const keys = session.db.selectFrom("lesson_keys").select("bank_id").distinct();

    expect(kept.map(({ cue }) => cue.id).sort()).toEqual(["b", "c"]);
    expect(await keys.where("lesson_id", "=", "a").execute()).toEqual([{ bank_id: "other" }]);
  });
});
