import { eventsOf } from "../events/watching.js";
import type { Stage } from "./stage.js";

/** Reckoned afresh at each call, from the time and by rules that a release may change. */
const RECKONED = ["priority", "weight"];

/** Replies as plain JSON. */
export function toPlain(replies: unknown) {
  const text = JSON.stringify(replies, (key, value) => {
    if (key === "$typeName" || RECKONED.includes(key)) {
      return undefined;
    }
    return typeof value === "bigint" ? String(value) : value;
  });
  return JSON.parse(text);
}

/** What the API says of the story's ledger. Asking changes nothing. */
export async function askAll({ memory, admin }: Stage, menuId: string) {
  const bankId = "notes";
  const { banks } = await admin.listBanks({});
  const { memories } = await memory.listMemories({ bankId });
  const { health } = await admin.getBankHealth({ bankId });
  return toPlain({
    // Work that was left unfinished adds to its bank as soon as the ledger is opened.
    banks: banks.filter((bank) => bank.bankId !== "unfinished").map(({ policy, ...bank }) => bank),
    memories,
    links: await Promise.all(
      memories.map(async ({ memoryId }) => (await memory.getMemory({ bankId, memoryId })).links),
    ),
    versions: await memory.listMemoryVersions({ bankId, memoryId: menuId }),
    archived: await admin.listArchivedMemories({ bankId: "attic" }),
    grants: await admin.listGrants({ bankId }),
    keys: await admin.listApiKeys({}),
    holds: await admin.listHolds({ bankId: "evidence" }),
    audit: await admin.queryAudit({ bankId }),
    auditHeads: (await admin.verifyAudit({ bankId })).heads,
    events: await eventsOf(memory, bankId),
    health: { assessedAt: health?.assessedAt, metrics: health?.metrics },
    utilization: await admin.getUtilizationReport({ bankId }),
    trends: await admin.getQualityTrends({ bankId, periodDays: 2 }),
    llmUsage: await admin.listLlmUsage({ bankId }),
  });
}
