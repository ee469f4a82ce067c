import { expect, it } from "vitest";
import { startEngineTier } from "../../engine/engine-site.js";
import { collect } from "../../server/scripted-server.js";
import { failureOf } from "../../support/failure.js";
import { archiveOf } from "./archive-calls.js";

it("imports into an engine, and exports without its embeddings", async () => {
  const { admin, engine } = await startEngineTier();
  const bankId = "main";
  const [header, ...lines] = archiveOf({ id: "bees", text: "Oda keeps bees" });
  const reply = await admin.importBank({ bankId, header, lines });
  expect(reply).toMatchObject({ importedCount: 1, degraded: [] });
  expect(engine.texts()).toEqual(["Oda keeps bees"]);
  expect((await collect(admin.exportBank({ bankId }))).at(-1)).toMatchObject({ exportedCount: 1 });
  const embedded = collect(admin.exportBank({ bankId, includeEmbeddings: true }));
  expect(await failureOf(embedded)).toMatchObject({ reason: "NOT_CONFIGURED" });
});
