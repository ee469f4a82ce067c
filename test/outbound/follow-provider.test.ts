import type { MessageInitShape } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { expect, it, onTestFinished } from "vitest";
import {
  type GetTransportResponseSchema,
  OutboundTransportService,
} from "../../gen/astrocyte/plugin/v1/outbound_transport_pb.js";
import { describeError } from "../../src/errors/describe-error.js";
import { createPluginTransport } from "../../src/providers/plugin/outbound-transport.js";
import { connectPlugin } from "../support/connect-plugin.js";
import { eventually } from "../support/eventually.js";
import { addHandshake, startPluginServer } from "../support/plugin-server.js";
import { startSite } from "../support/proxy.js";
import { errorOf, openOutbound, recordLog } from "./fixture.js";

type Reply = MessageInitShape<typeof GetTransportResponseSchema>;

function withKey(key: string): Reply {
  return { headers: { "x-key": key }, headerHosts: ["*"], refreshAfter: { seconds: 60n } };
}

async function arrange(reply?: Reply, refreshWaitMs = 60_000) {
  const state = { reply, asked: 0, now: 0 };
  const server = await startPluginServer((router) => {
    addHandshake(router, { outboundTransport: {} });
    router.service(OutboundTransportService, {
      getTransport() {
        state.asked++;
        return state.reply ?? Promise.reject(new ConnectError("no vault", Code.Unavailable));
      },
    });
  });
  const plugin = connectPlugin({ address: server.address }, recordLog());
  onTestFinished(() => plugin.close().then(server.close));
  const site = await startSite((request, response) => {
    response.write(request.headers["x-key"]);
    if (request.url !== "/slow") {
      response.end();
    }
  });
  const opened = openOutbound({
    transport: createPluginTransport(plugin),
    now: () => state.now,
    refreshWaitMs,
  });
  return { state, site, ...opened, keySent: () => opened.get(site.url) };
}

it("sends nothing until the plugin has given usable settings", async () => {
  const { state, site, keySent, logs } = await arrange();
  expect(describeError(await errorOf(keySent()))).toContain("no vault");
  Object.assign(state, { now: 1000, reply: withKey("hunter2\n!") });
  const problem = describeError(await errorOf(keySent()));
  expect(problem).toContain("headers must give x-key one line");
  expect(site.seen).toEqual([]);
  expect(problem + logs).not.toContain("hunter2");
  Object.assign(state, { now: 2000, reply: withKey("first") });
  expect(await keySent()).toBe("first");
});

it("asks once for many requests, and again when told to, sparing replies under way", async () => {
  const { state, site, outbound, keySent } = await arrange(withKey("first"));
  const slowReply = new Promise<() => void>((resolve) =>
    site.server.once("request", (_, response) => resolve(() => response.end(" and last"))),
  );
  const slow = await outbound.fetch(`${site.url}/slow`);
  Object.assign(state, { now: 59_000, reply: withKey("second") });
  expect(await keySent()).toBe("first");
  state.now = 60_000;
  expect(await Promise.all([keySent(), keySent()])).toEqual(["second", "second"]);
  expect(state.asked).toBe(2);
  (await slowReply)();
  expect(await slow.text()).toBe("first and last");
});

it("keeps the last settings through an outage, and takes new ones after it", async () => {
  const { state, keySent, logs } = await arrange(withKey("first"));
  await keySent();
  Object.assign(state, { now: 60_000, reply: undefined });
  expect([await keySent(), await keySent()]).toEqual(["first", "first"]);
  expect(logs).toEqual([expect.stringContaining("no vault")]);
  Object.assign(state, { now: 61_000, reply: withKey("second") });
  await eventually(keySent).toBe("second");
});

it("goes on with the last settings while the plugin is slow to give new ones", async () => {
  const { state, keySent } = await arrange(withKey("first"), 0);
  await keySent();
  let answer = (_: Reply) => {};
  const reply = new Promise<Reply>((resolve) => {
    answer = resolve;
  });
  Object.assign(state, { now: 60_000, reply });
  expect(await keySent()).toBe("first");
  answer(withKey("second"));
  await eventually(keySent).toBe("second");
});
