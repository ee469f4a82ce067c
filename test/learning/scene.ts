import type { MessageInitShape } from "@bufbuild/protobuf";
import type { FeedbackRequestSchema } from "../../gen/astrocyte/v1/memory_service_pb.js";
import { bankOn, type ItemFields } from "../support/bank.js";
import type { TestService } from "../support/service.js";

type Verdict = Omit<MessageInitShape<typeof FeedbackRequestSchema>, "$typeName">;

/** A new bank that holds these items, with shorthand for teaching it. */
export async function sceneOf(
  service: Pick<TestService, "client">,
  items: readonly (string | ItemFields)[],
) {
  const bank = bankOn(service);
  const { bankId } = bank;
  const { client } = service;
  const get = (memoryId = "") => client.getMemory({ bankId, memoryId });
  return {
    ...bank,
    ids: (await bank.retainAll(items)).map(({ memoryId }) => memoryId),
    get,
    link: async (from?: string, to?: string) =>
      (await get(from)).links.find(({ memoryId }) => memoryId === to),
    found: async (...[query, fields]: Parameters<typeof bank.recall>) =>
      (await bank.recall(query, { readOnly: true, ...fields })).hits.map((hit) => hit.memoryId),
    async teach(query: string, verdict: Verdict) {
      const { recallId } = await bank.recall(query);
      return client.feedback({ bankId, recallId, ...verdict });
    },
  };
}
