import { once } from "node:events";
import { connect } from "node:http2";
import { create, toBinary } from "@bufbuild/protobuf";
import { encodeEnvelope } from "@connectrpc/connect/protocol";
import { expect, onTestFinished, test } from "vitest";
import {
  RetainRequestSchema,
  RetainResponseSchema,
} from "../../gen/astrocyte/v1/memory_service_pb.js";
import { invalidField } from "../../src/errors/service-error.js";
import { shuttingDown } from "../../src/server/drain.js";
import { findWireFormat } from "../../src/server/request/wire-format.js";
import { readPlainCall } from "../../src/server/unary-grpc.js";
import { startScriptedServer } from "./scripted-server.js";

/** Too far off for a timer, which leaves the call to Connect. */
const DISTANT = "99999999H";
const NEAR = "60S";

const FAILURES: Record<string, Error> = {
  invalid: invalidField("content", "is 100% wrong: 窯"),
  retried: shuttingDown(),
  broken: new Error("a secret cause"),
};

function envelopeOf(content: string) {
  return encodeEnvelope(0, toBinary(RetainRequestSchema, create(RetainRequestSchema, { content })));
}

async function send(url: string, body: Uint8Array, headers: Record<string, string>) {
  const session = connect(url);
  onTestFinished(() => session.destroy());
  const stream = session.request({
    ":method": "POST",
    ":path": "/astrocyte.v1.MemoryService/Retain",
    "content-type": "application/grpc",
    "x-request-id": "same",
    ...headers,
  });
  const parts = [once(stream, "response"), once(stream, "trailers"), stream.end(body).toArray()];
  const [[{ date: _, ...header }], [trailer], chunks] = await Promise.all(parts);
  return {
    header: Object.entries(header).sort(),
    trailer: Object.entries(trailer).sort(),
    chunks: Buffer.concat(chunks),
  };
}

test.each([
  ["a reply", "0", envelopeOf("small"), {}],
  ["a small reply that may be compressed", "0", envelopeOf("a"), { "grpc-accept-encoding": "br" }],
  ["a large reply", "0", envelopeOf("a".repeat(50_000)), {}],
  ["a compressed reply", "0", envelopeOf("a".repeat(50_000)), { "grpc-accept-encoding": "x,gzip" }],
  ["a refusal", "3", envelopeOf("invalid"), {}],
  ["a refusal with a delay", "14", envelopeOf("retried"), {}],
  ["a failure", "13", envelopeOf("broken"), {}],
  ["no message", "3", new Uint8Array(), {}],
  ["two messages", "3", Buffer.concat([envelopeOf("a"), envelopeOf("b")]), {}],
  ["an unknown encoding", "12", envelopeOf("a"), { "grpc-encoding": "zstd" }],
])("writes what Connect writes for %s", async (_name, status, body, headers) => {
  const { url } = await startScriptedServer({
    async retain({ content }) {
      if (content in FAILURES) {
        throw FAILURES[content];
      }
      return create(RetainResponseSchema, { memoryId: content });
    },
  });
  const direct = await send(url, body, { ...headers, "grpc-timeout": NEAR });

  expect(direct.trailer).toContainEqual(["grpc-status", status]);
  expect(direct).toEqual(await send(url, body, { ...headers, "grpc-timeout": DISTANT }));
});

test.each([
  [true, 2, "application/grpc", NEAR],
  [true, 2, "application/grpc+proto", undefined],
  [false, 2, "application/grpc", DISTANT],
  [false, 2, "application/grpc", "0m"],
  [false, 2, "application/grpc", "soon"],
  [false, 2, "application/grpc+json", NEAR],
  [false, 2, "application/grpc-web", NEAR],
  [false, 1, "application/grpc", NEAR],
])(
  "takes a call (%s) over HTTP/%i in %s with the deadline %s",
  (isTaken, version, type, timeout) => {
    const request = { httpVersionMajor: version, headers: { "grpc-timeout": timeout } };
    const format = findWireFormat({ methodKind: "unary" }, type);

    expect(readPlainCall({ request, format }, 2 ** 31 - 1) !== undefined).toBe(isTaken);
  },
);
