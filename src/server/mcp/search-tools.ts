import {
  RecallRequestSchema,
  RecallResponseSchema,
  ReflectRequestSchema,
  ReflectResponseSchema,
} from "../../../gen/astrocyte/v1/memory_service_pb.js";
import type { ToolSettings } from "../../config/sections/mcp.js";
import { readJsonRequest } from "../request/json-request.js";
import type { Parameters } from "./arguments.js";
import { toCompactHit, toCompactJson } from "./results.js";
import { bankParameter, listParameter, type MemoryTool, withBank } from "./tool.js";

/** Enough to answer from, at a few hundred tokens. */
const DEFAULT_HITS = 10;

/** A search moves usage counts, and no memory. Clients ask leave for each call that is not read-only. */
const SEARCHES = { readOnlyHint: true, openWorldHint: false };

function searchParameters(settings: ToolSettings): Parameters {
  return {
    query: {
      type: "string",
      description: "A plain question, with names spelled out. There is no search syntax.",
    },
    bank_id: bankParameter(settings),
    banks: listParameter("Several banks to search, in place of bank_id."),
    strategy: {
      type: "string",
      enum: ["parallel", "cascade", "first_match"],
      description:
        "How banks are searched: all of them (parallel, the default), in order until there are enough hits (cascade), or until one has a hit (first_match).",
    },
    tags: listParameter("Only memories with any of these tags. Leave it out to search all."),
    session_id: { type: "string", description: "Only memories retained with this session_id." },
  };
}

export function createRecallTool(settings: ToolSettings): MemoryTool {
  const limit = settings.max_results_limit;
  const defaultHits = Math.min(DEFAULT_HITS, limit);
  return {
    name: "memory_recall",
    title: "Search memory",
    description:
      "Search long-term memory by meaning, keyword and date. Use it before answering anything that may depend on earlier conversations: preferences, people, decisions, past events. Hits come best first, with a score from 0 to 1 and the time when each was said. No hits means that nothing relevant is stored. `tensions` pairs hits that contradict each other: prefer the newer. `degraded` means that the search was incomplete.",
    annotations: SEARCHES,
    parameters: {
      ...searchParameters(settings),
      max_results: {
        type: "integer",
        description: `The most hits to return. Default ${defaultHits}, and never more than ${limit}.`,
      },
      max_tokens: { type: "integer", description: "A budget for the text of the hits, in tokens." },
    },
    required: ["query"],
    async run(given, memory, call) {
      const request = withBank(readJsonRequest(RecallRequestSchema, given), settings);
      const maxResults = Math.min(request.maxResults || defaultHits, limit);
      const reply = await memory.recall({ ...request, maxResults }, call);
      return {
        hits: reply.hits.map(toCompactHit),
        ...toCompactJson(RecallResponseSchema, { ...reply, hits: [], context: "" }),
      };
    },
  };
}

export function createReflectTool(settings: ToolSettings): MemoryTool {
  return {
    name: "memory_reflect",
    title: "Answer from memory",
    description:
      "Answer a question from long-term memory, citing sources as [1]. Use it when the answer must be drawn together from many memories; to look up a fact, memory_recall is quicker. `answered: false` means that memory holds no answer. `extractive: true` means that the answer is the best passages, quoted.",
    annotations: SEARCHES,
    parameters: {
      ...searchParameters(settings),
      max_tokens: { type: "integer", description: "The most tokens in the answer." },
      include_sources: {
        type: "boolean",
        description: "Whether to return the cited memories. Default true.",
      },
    },
    required: ["query"],
    async run(given, memory, call) {
      const request = withBank(readJsonRequest(ReflectRequestSchema, given), settings);
      const reply = await memory.reflect(request, call);
      return {
        answered: reply.answered,
        ...toCompactJson(ReflectResponseSchema, { ...reply, sources: [], usage: undefined }),
        ...(reply.sources.length > 0 && { sources: reply.sources.map(toCompactHit) }),
      };
    },
  };
}
