import { timestampMs } from "@bufbuild/protobuf/wkt";
import type { Explanation, Hit, Trace } from "../../../gen/astrocyte/v1/memory_pb.js";
import { dayOf, formatDay, isTimeZone } from "../../text/calendar.js";
import { printableLine } from "../../text/printable.js";
import { formatTable } from "./table.js";
import { counted } from "./wording.js";

const INDENT = "    ";

function indent(block: string): string {
  return block.replace(/^(?=.)/gm, INDENT);
}

function describeOrigin(hit: Hit): string {
  const time = hit.occurredAt ?? hit.retainedAt;
  const timeZone = isTimeZone(hit.timeZone) ? hit.timeZone : "";
  const parts = [
    `score ${hit.score.toFixed(2)}`,
    time === undefined ? "" : formatDay(dayOf(timestampMs(time), timeZone)),
    `${hit.bankId}/${hit.memoryId}`,
    hit.source,
    ...hit.tags.map((tag) => `#${tag}`),
    hit.partial ? "(passage)" : "",
  ];
  return printableLine(parts.filter((part) => part !== "").join("  "));
}

function formatExplanation({ arms, relevance, signals, path }: Explanation): string {
  const rows = signals.map(({ name, value, weight }) => [
    name,
    value.toFixed(3),
    weight.toFixed(3),
    (value * weight).toFixed(3),
  ]);
  const summary = printableLine(`found by ${arms.join(", ")}; relevance ${relevance.toFixed(2)}`);
  const route = path ? `${printableLine(`path ${path.memoryIds.join(" > ")}`)}\n` : "";
  return `${summary}\n${route}${formatTable(["signal", "value", "weight", "product"], rows)}`;
}

/** A hit under its label. Its text is indented, so that it cannot pass for another hit. */
export function formatHit(label: string, hit: Hit): string {
  const block = `${label.padEnd(INDENT.length - 1)} ${describeOrigin(hit)}\n${indent(hit.text)}`;
  if (hit.explanation === undefined) {
    return block;
  }
  return `${block}\n\n${indent(formatExplanation(hit.explanation))}`;
}

/** A recall's stages as a table, with its totals. */
export function formatTrace(trace: Trace): string {
  const header = ["stage", "bank", "ms", "candidates"];
  if (trace.stages.some((stage) => stage.problem !== "")) {
    header.push("problem");
  }
  const rows = trace.stages.map((stage) => [
    stage.name,
    stage.bankId,
    stage.durationMs.toFixed(1),
    stage.candidates === 0 ? "" : String(stage.candidates),
    stage.problem,
  ]);
  const scored = counted(trace.totalCandidates, "candidate");
  return `${formatTable(header, rows)}\nScored ${scored} in ${trace.latencyMs.toFixed(1)} ms.`;
}
