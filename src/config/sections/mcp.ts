import { z } from "zod";
import { BANK_ID } from "../../text/bank-id.js";

/** The most hits that any recall returns. */
const HIGHEST_RESULTS_LIMIT = 1000;

const mcp = z.strictObject({
  default_bank_id: z.string().regex(BANK_ID, "must be a bank id, such as notes").default("default"),
  expose_reflect: z.boolean().default(true),
  expose_forget: z.boolean().default(false),
  expose_admin: z
    .boolean()
    .refine((isExposed) => !isExposed, {
      error:
        "cannot be true: holds and lifecycle runs are not left to a model. Use the command line or AdminService",
    })
    .default(false),
  max_results_limit: z.int().min(1).max(HIGHEST_RESULTS_LIMIT).default(50),
  principal: z.string().min(1).default("agent:mcp"),
});

/** The keys that docs/mcp.md describes. */
export const mcpKeys = { mcp: mcp.prefault({}) };

/** What shapes the tools. It leaves out `principal`, which must never name an HTTP caller. */
export type ToolSettings = Omit<z.output<typeof mcp>, "principal" | "expose_admin">;

export const DEFAULT_MCP_SETTINGS = mcp.parse({});
