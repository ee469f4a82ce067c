import { create } from "@bufbuild/protobuf";
import { describe, expect, it } from "vitest";
import { DescribeResponseSchema } from "../../../gen/astrocyte/plugin/v1/provider_plugin_pb.js";
import { findHandshakeProblem, spokenVersions } from "../../../src/providers/plugin/handshake.js";
import { scriptPlugin, signal } from "./scripted-plugin.js";

const noRoutes = () => {};

describe("the handshake", () => {
  it("offers the current version, and the previous one once there is one", () => {
    expect([spokenVersions(1), spokenVersions(3)]).toEqual([[1], [3, 2]]);
  });

  it.each([
    [3, undefined],
    [2, undefined],
    [1, "speaks protocol version 1, and this server 3 and 2. Upgrade the plugin"],
    [4, "speaks protocol version 4, and this server 3 and 2. Upgrade the server"],
  ])("judges version %i by a window of two", (protocolVersion, problem) => {
    const reply = create(DescribeResponseSchema, { protocolVersion });
    expect(findHandshakeProblem(reply, spokenVersions(3))).toBe(problem);
  });

  it.each([
    [{ protocolVersion: 2 }, "speaks protocol version 2"],
    [{ limits: { maxBatchItems: -1 } }, "negative limit"],
    [{ name: "x".repeat(70_000) }, "describes itself in more than"],
    [{ llm: undefined }, "does not serve llm"],
    [{ llm: {} }, "no context_window"],
  ])("refuses a plugin that cannot be used (%#)", async (description, problem) => {
    const { plugin } = await scriptPlugin(noRoutes, description);
    await expect(plugin.describe(signal, "llm")).rejects.toThrow(problem);
  });

  it("is made once for a connection, and again after a restart", async () => {
    const { plugin, restart } = await scriptPlugin(noRoutes);
    const [first, second] = await Promise.all([plugin.describe(signal), plugin.describe(signal)]);
    expect(second).toBe(first);
    await restart(noRoutes, { version: "2.0.0" });
    await plugin.checkHealth(signal);
    expect(plugin.description?.version).toBe("2.0.0");
    await restart(noRoutes, { protocolVersion: 9 });
    await expect(plugin.checkHealth(signal)).rejects.toThrow("speaks protocol version 9");
  });

  it("makes a plugin's name printable and short", async () => {
    const { plugin } = await scriptPlugin(noRoutes, { name: `a\n\u001b[2J${"b".repeat(500)}` });
    expect((await plugin.describe(signal)).name).toMatch(/^a\\n\\u001b\[2Jb{52}…$/);
  });
});
