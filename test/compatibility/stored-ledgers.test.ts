import { cpSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, it, onTestFinished } from "vitest";
import { importLines } from "../admin/archives/archive-calls.js";
import { startTestService } from "../support/service.js";
import { toPlain } from "./answers.js";
import { FIXTURES, FORMAT_VERSIONS, storedFormat } from "./stored-format.js";
import { testStoredLedger } from "./stored-ledger-cases.js";

it("there is a stored ledger for each migration, and a migration for each", () => {
  const stored = readdirSync(FIXTURES).filter((name) => name.startsWith("format-"));
  const wanted = FORMAT_VERSIONS.map((version) => `format-${version}`);
  expect(stored.sort(), "Run `npm run baseline:ledger`").toEqual(wanted.sort());
});

describe.each(FORMAT_VERSIONS)("format %d", (version) => {
  const format = storedFormat(version);

  describe("a data directory", () => {
    testStoredLedger({
      readKeepsakes: () => format.readKeepsakes("sqlite"),
      async restore(dataDir) {
        cpSync(format.dataDir, dataDir, { recursive: true });
        return undefined;
      },
      createEmpty: async () => undefined,
    });
  });

  it("an archive imports whole, with its history and its vectors", async () => {
    const { closedAt, ids, answers } = format.readKeepsakes("sqlite");
    const service = await startTestService({ now: () => closedAt });
    onTestFinished(() => service.close());
    const bankId = "notes";
    const lines = readFileSync(format.archiveFile, "utf8").split("\n");
    const reply = await importLines(service, { bankId }, lines);
    expect(reply).toMatchObject({ errors: [], incomplete: "", skippedCount: 0 });
    expect(reply.reusedEmbeddingCount).toBe(reply.importedCount);
    const { memories } = await service.client.listMemories({ bankId });
    const versions = await service.client.listMemoryVersions({ bankId, memoryId: ids.menu });
    expect(toPlain({ memories, versions })).toMatchObject({
      memories: answers.memories,
      versions: answers.versions,
    });
  });
});
