import { randomUUID } from "node:crypto";
import type { DescMessage, MessageInitShape } from "@bufbuild/protobuf";
import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import type {
  ForgetRequestSchema,
  ListMemoriesRequestSchema,
  RecallRequestSchema,
  RetainItemSchema,
} from "../../gen/astrocyte/v1/memory_service_pb.js";
import type { TestService } from "./service.js";

type Fields<Schema extends DescMessage> = Omit<MessageInitShape<Schema>, "$typeName">;
export type ItemFields = Fields<typeof RetainItemSchema>;
export type RecallFields = Fields<typeof RecallRequestSchema>;

export function at(time: string) {
  return timestampFromDate(new Date(time));
}

/** Shorthand for calls on one bank, by default a new one. */
export function bankOn({ client }: Pick<TestService, "client">, bankId: string = randomUUID()) {
  const recall = (query: string, fields: RecallFields = {}) =>
    client.recall({ bankId, query, ...fields });

  async function list(fields: Fields<typeof ListMemoriesRequestSchema> = {}) {
    const memories = [];
    let pageToken = "";
    do {
      const page = await client.listMemories({ bankId, pageSize: 1000, ...fields, pageToken });
      memories.push(...page.memories);
      pageToken = page.nextPageToken;
    } while (pageToken !== "");
    return memories;
  }

  return {
    bankId,
    recall,
    list,
    retain: (content: string, fields: ItemFields = {}) =>
      client.retain({ bankId, content, ...fields }),
    async retainAll(items: readonly (string | ItemFields)[]) {
      const results = [];
      const all = items.map((item) => (typeof item === "string" ? { content: item } : item));
      for (let start = 0; start < all.length; start += 1000) {
        const batch = await client.batchRetain({ bankId, items: all.slice(start, start + 1000) });
        results.push(...batch.results);
      }
      return results;
    },
    texts: async (query: string, fields: RecallFields = {}) =>
      (await recall(query, fields)).hits.map((hit) => hit.text),
    stored: async () => (await list()).map((memory) => memory.text),
    forget: (fields: Fields<typeof ForgetRequestSchema>) => client.forget({ bankId, ...fields }),
  };
}

export type Bank = ReturnType<typeof bankOn>;
