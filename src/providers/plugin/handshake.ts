import { toBinary } from "@bufbuild/protobuf";
import {
  type DescribeResponse,
  DescribeResponseSchema,
} from "../../../gen/astrocyte/plugin/v1/provider_plugin_pb.js";
import type { PluginKind } from "./plugin.js";

/** The version of proto/astrocyte/plugin/v1. */
export const PROTOCOL_VERSION = 1;

/** It is kept and shown to operators. A real one has a few hundred bytes. */
const MAX_DESCRIPTION_BYTES = 64 * 1024;

/** What a host of the `current` version speaks, latest first: that and the one before. */
export function spokenVersions(current: number): number[] {
  return [current, current - 1].filter((version) => version >= 1);
}

/** A kind as the protocol and the operator spell it, such as `vector_store`. */
export function kindName(kind: PluginKind): string {
  return kind.replace(/[A-Z]/g, "_$&").toLowerCase();
}

/** Why a host that speaks `versions` cannot work with a plugin, as the end of a sentence. */
export function findHandshakeProblem(
  description: DescribeResponse,
  versions: readonly number[],
): string | undefined {
  const { protocolVersion, limits } = description;
  if (!versions.includes(protocolVersion)) {
    const older = protocolVersion > Math.max(...versions) ? "server" : "plugin";
    return `speaks protocol version ${protocolVersion}, and this server ${versions.join(" and ")}. Upgrade the ${older}`;
  }
  if (limits !== undefined && Math.min(limits.maxBatchItems, limits.maxRequestBytes) < 0) {
    return "declares a negative limit";
  }
  if (toBinary(DescribeResponseSchema, description).length > MAX_DESCRIPTION_BYTES) {
    return `describes itself in more than ${MAX_DESCRIPTION_BYTES} bytes`;
  }
  return undefined;
}

/** Why a plugin cannot be used as `kind`, as the end of a sentence. */
export function findKindProblem(
  description: DescribeResponse,
  kind: PluginKind,
): string | undefined {
  if (description[kind] === undefined) {
    return `does not serve ${kindName(kind)}`;
  }
  if (kind === "llm" && (description.llm?.contextWindow ?? 0) <= 0) {
    return "declares an llm with no context_window";
  }
  return undefined;
}
