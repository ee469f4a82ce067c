import type { JsonObject } from "@bufbuild/protobuf";
import {
  FeedbackRequestSchema,
  ForgetRequestSchema,
  ForgetResponseSchema,
  RetainRequestSchema,
  RetainResponseSchema,
} from "../../../gen/astrocyte/v1/memory_service_pb.js";
import type { ToolSettings } from "../../config/sections/mcp.js";
import { invalidField } from "../../errors/service-error.js";
import { readJsonRequest } from "../request/json-request.js";
import { toCompactJson } from "./results.js";
import { bankParameter, listParameter, type MemoryTool, withBank } from "./tool.js";

const UNZONED_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.]+))?$/;

/** A model often knows only the day, and seldom the zone. Such a time is taken as UTC. */
function withWholeTime(given: JsonObject): JsonObject {
  const written = given.occurred_at;
  const [, day, time = "00:00"] = (typeof written === "string" && UNZONED_TIME.exec(written)) || [];
  return day === undefined ? given : { ...given, occurred_at: `${day}T${time}Z` };
}

export function createRetainTool(settings: ToolSettings): MemoryTool {
  return {
    name: "memory_retain",
    title: "Remember",
    description:
      "Store something in long-term memory, for later conversations: a fact, preference, decision or event. Store one subject a call, in words that stand alone, with names in place of pronouns. When something changes, store the new fact. Do not store secrets, small talk or what you have just recalled. `deduplicated: true` means that it was already there.",
    annotations: { readOnlyHint: false, destructiveHint: false, openWorldHint: false },
    parameters: {
      content: {
        type: "string",
        description: 'The text to remember, such as "Ada moved to Ghent in May."',
      },
      bank_id: bankParameter(settings),
      tags: listParameter("Labels to filter by later. Case matters."),
      metadata: { type: "object", description: "Data to return with the memory. Not searched." },
      occurred_at: {
        type: "string",
        description:
          'When it was said, if not now, as 2026-03-10 or 2026-03-10T23:30:00-08:00. Words such as "yesterday" are read against it.',
      },
      session_id: { type: "string", description: "The conversation that it is the next turn of." },
    },
    required: ["content"],
    async run(given, memory, call) {
      const request = readJsonRequest(RetainRequestSchema, withWholeTime(given));
      const reply = await memory.retain(withBank(request, settings), call);
      return { stored: reply.stored, ...toCompactJson(RetainResponseSchema, reply) };
    },
  };
}

export function createFeedbackTool(settings: ToolSettings): MemoryTool {
  return {
    name: "memory_feedback",
    title: "Rate recalled memories",
    description:
      "Say which recalled memories helped and which did not, so that later searches rank better. Give either the ids or `response`, not both. Only the first feedback on a recall counts. It deletes nothing.",
    annotations: {
      readOnlyHint: false,
      destructiveHint: false,
      idempotentHint: true,
      openWorldHint: false,
    },
    parameters: {
      recall_id: { type: "string", description: "From the result of a search in the last day." },
      bank_id: bankParameter(settings),
      helpful_ids: listParameter("The memory_id of each memory that helped."),
      unhelpful_ids: listParameter("The memory_id of each memory that was beside the point."),
      response: {
        type: "string",
        description: "The answer that you gave, to judge the memories by. It is not stored.",
      },
    },
    required: ["recall_id"],
    async run(given, memory, call) {
      const request = withBank(readJsonRequest(FeedbackRequestSchema, given), settings);
      const { strengthened, weakened } = await memory.feedback(request, call);
      return { strengthened, weakened };
    },
  };
}

export function createForgetTool(settings: ToolSettings): MemoryTool {
  return {
    name: "memory_forget",
    title: "Erase memories",
    description:
      "Erase memories for good. Use it only when the user asks for something to be forgotten, and find the ids with memory_recall first. Give memory_ids or tags; with both, a memory must match both.",
    annotations: {
      readOnlyHint: false,
      destructiveHint: true,
      idempotentHint: true,
      openWorldHint: false,
    },
    parameters: {
      bank_id: bankParameter(settings),
      memory_ids: listParameter("The memories to erase."),
      tags: listParameter("Erases every memory that has any of these tags."),
    },
    required: [],
    async run(given, memory, call) {
      const request = withBank(readJsonRequest(ForgetRequestSchema, given), settings);
      // The use case would refuse this too, but by advising selectors that the tool does not have.
      if (request.memoryIds.length + request.tags.length === 0) {
        throw invalidField("memory_ids", "or tags must name what to erase");
      }
      const reply = await memory.forget(request, call);
      return { deleted_count: reply.deletedCount, ...toCompactJson(ForgetResponseSchema, reply) };
    },
  };
}
