// A tour of the client against a server with mTLS. It stops at the first step that goes wrong.
// The caller needs read, write and forget in the banks scenario-*, and nothing in `forbidden`.
// The bank scenario-limited must exist, and allow two recalls a minute.
import assert from "node:assert/strict";
import { AstrocyteError, Code, connect, ErrorReason, type Memory } from "astrocyte-client";

const { env } = process;
const client = connect(env.ASTROCYTE_ADDRESS ?? "localhost:8080", {
  tls: {
    caFile: env.ASTROCYTE_CA_FILE,
    certFile: env.ASTROCYTE_CERT_FILE,
    keyFile: env.ASTROCYTE_KEY_FILE,
  },
});
const bankId = "scenario-typescript";

async function failureOf(call: Promise<unknown>): Promise<AstrocyteError> {
  const outcome = await call.catch((error: unknown) => error);
  assert.ok(outcome instanceof AstrocyteError, "the call should have failed");
  return outcome;
}

const occurredAt = new Date("2024-05-01T09:30:00.250Z");
const metadata = { team: "pumps", shift: { night: true, hours: [22, 6] } };
const move = await client.retain({
  bankId,
  content: "Ada moved to Ghent.",
  tags: ["people"],
  metadata,
  occurredAt,
});
assert.ok(move.stored);
console.log("retain");

const { results } = await client.batchRetain({
  bankId,
  items: [
    { content: "Ada repaired the pump in Ghent.", tags: ["work"], metadata },
    { content: "" },
    { content: "Ben moved to Lyon.", tags: ["people"], metadata: { team: "valves" } },
  ],
});
assert.deepEqual(
  results.map(({ stored }) => stored),
  [true, false, true],
);
assert.equal(results[1]?.error?.code, Code.InvalidArgument);
console.log("batch");

const { hits, recallId } = await client.recall({
  bankId,
  query: "Who moved to Ghent?",
  tags: ["people"],
  metadataFilters: { team: "pumps" },
  timeRange: { start: new Date("2024-01-01") },
});
assert.deepEqual(
  hits.map((hit) => [hit.memoryId, hit.metadata, hit.occurredAt?.getTime()]),
  [[move.memoryId, metadata, occurredAt.getTime()]],
);
console.log("filtered recall");

let streamed = "";
let answer: string | undefined;
for await (const { event } of client.streamReflect({ bankId, query: "Where did Ada move?" })) {
  if (event.case === "delta") {
    streamed += event.value;
  } else if (event.case === "result") {
    answer = event.value.answer;
    assert.ok(event.value.sources[0]?.retainedAt instanceof Date);
  }
}
assert.match(streamed, /Ghent/);
assert.equal(streamed, answer);
console.log("streamed reflect");

const { strengthened } = await client.feedback({ bankId, recallId, helpfulIds: [move.memoryId] });
assert.equal(strengthened, 1);
console.log("feedback");

const { deletedCount } = await client.forget({ bankId, memoryIds: [move.memoryId] });
assert.equal(deletedCount, 1);
const remaining: Memory[] = [];
for await (const memory of client.iterate.listMemories({ bankId, pageSize: 1 })) {
  remaining.push(memory);
}
assert.deepEqual(
  remaining.map(({ text }) => text),
  ["Ada repaired the pump in Ghent.", "Ben moved to Lyon."],
);
console.log("forget");

const denial = await failureOf(client.recall({ bankId: "forbidden", query: "anything" }));
assert.equal(denial.code, Code.PermissionDenied);
assert.equal(denial.reason, ErrorReason.PERMISSION_DENIED);
assert.notEqual(denial.requestId, "");
assert.equal((await failureOf(client.admin.listBanks())).code, Code.PermissionDenied);
console.log("denial");

const limited = { bankId: "scenario-limited", query: "rate limit" };
await client.recall(limited);
await client.recall(limited);
// With time to spare, the client would wait out the delay and try again.
const limit = await failureOf(client.recall(limited, { timeoutMs: 5000 }));
assert.equal(limit.code, Code.ResourceExhausted);
assert.equal(limit.reason, ErrorReason.RATE_LIMITED);
assert.ok((limit.retryDelayMs ?? 0) > 0);
console.log("rate limit");

client.close();
