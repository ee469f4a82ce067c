import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { bankOn } from "../support/bank.js";
import { failureOf } from "../support/failure.js";
import { startTestService, type TestService } from "../support/service.js";

let service: TestService;

beforeAll(async () => {
  service = await startTestService();
});
afterAll(() => service.close());

/** A document that was replaced once and then updated, beside another memory. */
async function writeHistory() {
  const bank = bankOn(service);
  const { memoryId } = await bank.retain("Draft one", { documentId: "plan", tags: ["first"] });
  const other = await bank.retain("Lunch is at noon");
  await bank.retain("Draft two", { documentId: "plan" });
  const target = { bankId: bank.bankId, memoryId };
  await service.client.updateMemory({ ...target, content: "Draft three" });
  return { bank, target, otherId: other.memoryId };
}

describe("a memory's history", () => {
  it("comes in pages, oldest first, and only from its own bank", async () => {
    const { target, otherId } = await writeHistory();
    const list = (fields: object) => service.client.listMemoryVersions({ ...target, ...fields });
    const first = await list({ pageSize: 2 });
    const pageToken = first.nextPageToken;

    expect(first.versions).toMatchObject([
      { version: 1, text: "Draft one", tags: ["first"] },
      { version: 2, text: "Draft two" },
    ]);
    expect(await list({ pageToken })).toMatchObject({
      versions: [{ version: 3, text: "Draft three" }],
      nextPageToken: "",
    });
    expect(await failureOf(list({ memoryId: otherId, pageToken }))).toMatchObject({
      field: "page_token",
    });
    expect(await failureOf(list({ bankId: "another" }))).toMatchObject({ code: "not_found" });
  });

  it("loses a forgotten version, and is gone with a forgotten memory", async () => {
    const { bank, target } = await writeHistory();
    await bank.forget({ tags: ["first"] });
    const { versions } = await service.client.listMemoryVersions(target);
    expect(versions.map(({ text }) => text)).toEqual(["Draft two", "Draft three"]);

    await bank.forget({ documentId: "plan" });
    expect(await failureOf(service.client.listMemoryVersions(target))).toMatchObject({
      reason: "MEMORY_NOT_FOUND",
    });
  });
});
