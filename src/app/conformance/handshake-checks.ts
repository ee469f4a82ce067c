import assert from "node:assert/strict";
import { create } from "@bufbuild/protobuf";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { FilterKind } from "../../../gen/astrocyte/plugin/v1/index_pb.js";
import {
  DescribeRequestSchema,
  ProviderPlugin,
} from "../../../gen/astrocyte/plugin/v1/provider_plugin_pb.js";
import { assertSame } from "../../conformance/assertions.js";
import type { ProviderCheckBody } from "../../conformance/provider-checks.js";
import { describeError } from "../../errors/describe-error.js";
import { DEFAULT_REQUEST_BYTES } from "../../providers/plugin/batches.js";
import { findKindProblem } from "../../providers/plugin/handshake.js";
import { PLUGIN_KINDS, type Plugin } from "../../providers/plugin/plugin.js";

/** A version and a field that no release will ever have. */
const FUTURE_VERSION = 9999;
const FUTURE_FIELD = 9999;

/** More than the host sends in practice. */
const MAX_TESTED_BYTES = 16 * 1024 * 1024;

/** Room for the tags, the length and the version around the padding. */
const FRAMING_BYTES = 16;

/** What every plugin must do, whatever its kinds. Nothing else can be checked if the first fails. */
export const HANDSHAKE_CHECKS: Readonly<Record<string, ProviderCheckBody<Plugin>>> = {
  "answers Describe with a version that the host speaks": async (plugin, signal) => {
    await plugin.describe(signal);
  },

  "gives its name, and declares a kind": async (plugin, signal) => {
    const description = await plugin.describe(signal);
    assert.ok(description.name !== "", "Describe must give the plugin's name, got none");
    const kinds = PLUGIN_KINDS.filter((kind) => description[kind] !== undefined);
    assert.ok(kinds.length > 0, "Describe must declare at least one kind of provider, got none");
    for (const kind of kinds) {
      const problem = findKindProblem(description, kind);
      assert.ok(problem === undefined, `The plugin ${problem}`);
    }
    const { vectorStore, documentStore, graphStore } = description;
    const filters = [vectorStore, documentStore, graphStore].flatMap((each) => each?.filters ?? []);
    assert.ok(!filters.includes(FilterKind.UNSPECIFIED), "FILTER_KIND_UNSPECIFIED is not a filter");
  },

  "claims no version that it does not speak": async (plugin, signal) => {
    const { protocolVersion } = await plugin.describe(signal);
    const offer = async (protocolVersions: number[]): Promise<number> =>
      (await plugin.client(ProviderPlugin).describe({ protocolVersions }, { signal }))
        .protocolVersion;
    const offered = [FUTURE_VERSION, protocolVersion];
    assertSame(
      await offer(offered),
      protocolVersion,
      `Offered ${offered.join(" and ")}, its choice`,
    );
    const own = await offer([FUTURE_VERSION]);
    assert.ok(
      own >= protocolVersion && own < FUTURE_VERSION,
      `With no version in common it must answer with its own latest, got ${own}`,
    );
  },

  "takes a request as large as it declares, with a field that it does not know": async (
    plugin,
    signal,
  ) => {
    const { protocolVersion, limits } = await plugin.describe(signal);
    const bytes = Math.min(limits?.maxRequestBytes || DEFAULT_REQUEST_BYTES, MAX_TESTED_BYTES);
    const padding = new Uint8Array(Math.max(0, bytes - FRAMING_BYTES));
    const data = new BinaryWriter().bytes(padding).finish();
    const request = create(DescribeRequestSchema, { protocolVersions: [protocolVersion] });
    request.$unknown = [{ no: FUTURE_FIELD, wireType: WireType.LengthDelimited, data }];
    try {
      await plugin.client(ProviderPlugin).describe(request, { signal });
    } catch (error) {
      assert.fail(`By its limits it must take ${bytes} bytes, got: ${describeError(error)}`);
    }
  },

  "reports that it is serving": async (plugin, signal) => {
    await plugin.checkHealth(signal);
  },
};
