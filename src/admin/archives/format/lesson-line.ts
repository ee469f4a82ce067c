import type { JsonObject } from "@bufbuild/protobuf";
import { z } from "zod";
import { invalidField } from "../../../errors/service-error.js";
import type { Lesson } from "../../../ledger/lessons.js";
import { checkText } from "../../../memory/validation/fields.js";
import { MAX_TERMS } from "../../../pipeline/learning/cue.js";
import { MAX_VERDICTS } from "../../../pipeline/learning/lessons.js";
import { readVector, toBase64 } from "./embedding.js";
import { idField, readFields } from "./parse-line.js";
import { formatTime, instantField } from "./times.js";

/** 8,192 floats in base64, which is twice what the widest models give. */
const MAX_VECTOR_LENGTH = 43_692;

const digestField = z.string().regex(/^[\w-]{1,22}$/, "must be a digest");
const digestsField = z.array(digestField).max(MAX_TERMS);

const lessonSchema = z.object({
  _ama_lesson: digestField,
  updated_at: instantField,
  verdicts: z
    .array(z.object({ id: idField, verdict: z.number().min(-1).max(1) }))
    .max(MAX_VERDICTS),
  terms: digestsField,
  anchors: digestsField,
  frame: digestField,
  persons: digestsField,
  asks: digestsField,
  query: z.object({ model: z.string(), vector: z.string().max(MAX_VECTOR_LENGTH) }).optional(),
});

/** The query's vector goes with every export, since there is no text to make it from again. */
export function writeLesson({ cue, verdicts, updatedAt }: Lesson): string {
  const { id, embedding, ...digests } = cue;
  return JSON.stringify({
    _ama_lesson: id,
    updated_at: formatTime(updatedAt),
    verdicts: [...verdicts].map(([memoryId, verdict]) => ({ id: memoryId, verdict })),
    ...digests,
    query: embedding && { model: embedding.model, vector: toBase64(embedding.vector) },
  });
}

export function readLesson(object: JsonObject): Lesson {
  const fields = readFields(lessonSchema, object);
  const { _ama_lesson: id, updated_at: updatedAt, verdicts, query, ...digests } = fields;
  const keys = [id, ...digests.terms, ...verdicts.map((each) => each.id)];
  if (new Set(keys).size < keys.length) {
    throw invalidField("_ama_lesson", "must not repeat a term or a memory");
  }
  const embedding = query && {
    model: checkText(query.model, "query.model"),
    vector: readVector(query.vector, "query.vector"),
  };
  return {
    cue: { id, ...digests, embedding },
    verdicts: new Map(verdicts.map((each) => [each.id, each.verdict])),
    updatedAt,
  };
}
