import { durationMs } from "@bufbuild/protobuf/wkt";
import type {
  DependencyCheck,
  DiagnoseResponse,
} from "../../../gen/astrocyte/v1/admin_service_pb.js";
import { printableLine } from "../../text/printable.js";
import { counted } from "./wording.js";

const STATUS_WIDTH = "PROBLEM  ".length;

function formatCheck(check: DependencyCheck, nameWidth: number): string[] {
  const facts = [
    check.detail,
    check.latency === undefined ? "" : `${durationMs(check.latency)} ms`,
    check.pendingTasks === 0 ? "" : counted(check.pendingTasks, "pending task"),
    check.ok && check.drift !== undefined ? "no drift" : "",
  ];
  const summary = facts.filter((fact) => fact !== "").join(", ");
  const lines = [...check.problem.split("\n"), check.remedy, summary].filter((line) => line !== "");
  const label = (check.ok ? "ok" : "PROBLEM").padEnd(STATUS_WIDTH) + check.name.padEnd(nameWidth);
  const [first = "", ...rest] = lines;
  return [`${label}  ${first}`, ...rest.map((line) => `${" ".repeat(label.length)}  ${line}`)];
}

/** A line for each check, with what to do under each problem, and a verdict. */
export function formatDiagnosis({ checks }: DiagnoseResponse): string {
  const nameWidth = Math.max(...checks.map((check) => check.name.length));
  const problems = checks.filter((check) => !check.ok).length;
  return [
    ...checks
      .flatMap((check) => formatCheck(check, nameWidth))
      .map((line) => printableLine(line).trimEnd()),
    "",
    problems === 0 ? "No problems found." : `Found ${counted(problems, "problem")}.`,
  ].join("\n");
}
