import { toBinary } from "@bufbuild/protobuf";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { ListMemoriesResponseSchema } from "../../gen/astrocyte/v1/memory_service_pb.js";
import { bankOn } from "../support/bank.js";
import { failureOf } from "../support/failure.js";
import { startTestService, type TestService } from "../support/service.js";

let service: TestService;

beforeAll(async () => {
  service = await startTestService();
});
afterAll(() => service.close());

describe("listing memories", () => {
  it("pages in order, and ends without an empty page", async () => {
    const { bankId, retainAll } = bankOn(service);
    await retainAll(["One", "Two", "Three", "Four"]);
    const first = await service.client.listMemories({ bankId, pageSize: 2 });
    const pageToken = first.nextPageToken;
    const second = await service.client.listMemories({ bankId, pageSize: 2, pageToken });

    expect(first.memories).toMatchObject([{ text: "One" }, { text: "Two" }]);
    expect(second).toMatchObject({
      memories: [{ text: "Three" }, { text: "Four" }],
      nextPageToken: "",
    });
    for (const other of [
      { bankId: "other" },
      { bankId, tags: ["a"] },
      { bankId, pageToken: "junk" },
    ]) {
      expect(await failureOf(service.client.listMemories({ pageToken, ...other }))).toMatchObject({
        field: "page_token",
      });
    }
  });

  it("cuts a page of long memories to what a gRPC client accepts", async () => {
    const bank = bankOn(service);
    await bank.retainAll(
      Array.from({ length: 10 }, (_, index) => `${index}${" ".repeat(500_000)}`),
    );
    const page = await service.client.listMemories({ bankId: bank.bankId });

    expect(toBinary(ListMemoriesResponseSchema, page).length).toBeLessThan(4 * 1024 * 1024);
    expect(await bank.list()).toHaveLength(10);
  });
});
