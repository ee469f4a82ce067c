import { once } from "node:events";
import { PassThrough } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { sniffProtocol } from "../../src/server/sniff.js";

test.each([
  ["PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n", "h2"],
  ["PO", "http/1.1"],
  ["G", "http/1.1"],
])("tells %j sent a byte at a time, and leaves it unread", async (start, version) => {
  const socket = new PassThrough();
  const onKnown = vi.fn();
  sniffProtocol(socket, 600_000, onKnown);
  for (const character of start) {
    expect(onKnown).not.toHaveBeenCalled();
    socket.push(character);
    await setImmediate();
  }
  expect(onKnown.mock.calls).toEqual([[version]]);
  expect(String(socket.read())).toBe(start);
});

test("closes a connection that does not show its protocol in time", async () => {
  const socket = new PassThrough();
  const onKnown = vi.fn();
  sniffProtocol(socket, 5, onKnown);
  socket.push("PRI *");
  await once(socket, "close");
  expect(onKnown).not.toHaveBeenCalled();
});
