import type { JsonObject } from "@bufbuild/protobuf";
import { z } from "zod";
import { LINK_REASONS } from "../../../ledger/links.js";
import { DERIVATION_KINDS } from "../../../ledger/tables/derivation.js";
import { LIMITS } from "../../../memory/limits.js";
import { MAX_LINKS } from "../../../pipeline/learning/link-editor.js";
import { embeddingSchema } from "./embedding.js";
import { countField, idField, isJsonObject } from "./parse-line.js";
import { instantField, timeField } from "./times.js";

const textField = z.string().default("");
const idsField = z.array(idField).max(LIMITS.memoryIds).default([]);

const linkSchema = z.object({
  id: idField,
  weight: z.number().min(0).max(1),
  co_occurrences: countField,
  updated_at: instantField,
  reasons: z.array(z.enum(LINK_REASONS)).min(1),
});

const jobSchema = z.object({
  kind: z.enum(DERIVATION_KINDS),
  done: z.boolean(),
  read_length: countField.default(0),
});

/** The types of the fields of one version of a memory. Their limits are checked as a retain's are. */
export const versionSchema = z.object({
  id: idField,
  text: z.string().optional(),
  fact_type: textField,
  tags: z.array(z.string()).default([]),
  metadata: z.custom<JsonObject>(isJsonObject, "must be an object").optional(),
  occurred_at: timeField.optional(),
  created_at: instantField.optional(),
  source: textField,
  entities: z.array(z.object({ name: z.string(), relation: textField })).default([]),

  // The rest is this service's own.
  former_text: z.string().optional(),
  ended_at: instantField.optional(),
  archived: z.boolean().default(false),
  version: countField.min(1).default(1),
  version_id: idField.optional(),
  said_at: instantField.optional(),
  time_zone: z.string().optional(),
  content_type: textField,
  session_id: textField,
  turn: countField.default(0),
  document_id: textField,
  category: textField,
  importance: z.number().optional(),
  recall_count: countField.default(0),
  last_recalled_at: instantField.optional(),
  feedback: z.int().min(-1_000_000_000).max(1_000_000_000).default(0),
  links: z.array(linkSchema).max(MAX_LINKS).optional(),
  rests_on: idsField,
  outdates: idsField,
  outdated_by: idsField,
  llm_jobs: z.array(jobSchema).max(DERIVATION_KINDS.length).default([]),
  vectors: embeddingSchema.optional(),
});

export type VersionFields = z.output<typeof versionSchema>;

export type WrittenVersionFields = z.input<typeof versionSchema>;
