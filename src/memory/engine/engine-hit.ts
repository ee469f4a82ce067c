import { create } from "@bufbuild/protobuf";
import { type Hit, HitSchema } from "../../../gen/astrocyte/v1/memory_pb.js";
import type { EngineMatch } from "../../pipeline/engine/search-engine-bank.js";
import { bestPassage } from "../../pipeline/retrieval/passage.js";
import { ENGINE_INDEX } from "../../spi/engine.js";
import { sharedFields } from "../messages.js";

/** Everything but the engine's score and wording comes from the ledger. */
export function toEngineHit({ record, wording, score, plan }: EngineMatch, explain: boolean): Hit {
  const span =
    wording === ""
      ? bestPassage({ record, plan, queryVector: undefined })
      : { start: 0, end: record.text.length };
  const fields = sharedFields(record, span);
  const text = wording || fields.text;
  return create(HitSchema, {
    ...fields,
    text,
    dates: fields.dates.filter(({ phrase = "" }) => text.includes(phrase)),
    score,
    partial: text !== record.text,
    explanation: explain ? { arms: [ENGINE_INDEX], relevance: score } : undefined,
  });
}
