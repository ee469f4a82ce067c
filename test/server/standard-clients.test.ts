import { execFile } from "node:child_process";
import { once } from "node:events";
import { promisify } from "node:util";
import { create, fromBinary } from "@bufbuild/protobuf";
import { FileDescriptorProtoSchema } from "@bufbuild/protobuf/wkt";
import { Code, createClient } from "@connectrpc/connect";
import { createAsyncIterable } from "@connectrpc/connect/protocol";
import { createGrpcTransport } from "@connectrpc/connect-node";
import { Client, type ClientUnaryCall, credentials, status } from "@grpc/grpc-js";
import { loadSync, type MethodDefinition } from "@grpc/proto-loader";
import { describe, expect, onTestFinished, test } from "vitest";
import { StreamReflectResponseSchema } from "../../gen/astrocyte/v1/memory_service_pb.js";
import * as v1 from "../../gen/grpc/reflection/v1/reflection_pb.js";
import * as v1alpha from "../../gen/grpc/reflection/v1alpha/reflection_pb.js";
import { findProgram, lacksProgram } from "../support/servers/programs.js";
import { collect, createStall, startScriptedServer } from "./scripted-server.js";

const MEMORY = "astrocyte.v1.MemoryService";

describe("@grpc/grpc-js", () => {
  const definitions = loadSync("astrocyte/v1/memory_service.proto", {
    includeDirs: ["proto"],
    keepCase: true,
  });

  function methodOf(name: string): MethodDefinition<object, object> {
    return Reflect.get(definitions[MEMORY] ?? {}, name);
  }

  function connect(url: string): Client {
    const client = new Client(new URL(url).host, credentials.createInsecure());
    onTestFinished(() => client.close());
    return client;
  }

  function call(
    client: Client,
    method: MethodDefinition<object, object>,
    request: object,
    onStart?: (call: ClientUnaryCall) => void,
  ): Promise<unknown> {
    const { path, requestSerialize, responseDeserialize } = method;
    return new Promise((resolve, reject) => {
      const started = client.makeUnaryRequest(
        path,
        requestSerialize,
        responseDeserialize,
        request,
        (error, reply) => (error ? reject(error) : resolve(reply)),
      );
      onStart?.(started);
    });
  }

  test("makes a call", async () => {
    const server = await startScriptedServer();
    const request = { bank_id: "b", content: "café", occurred_at: { seconds: 5 } };
    const reply = await call(connect(server.url), methodOf("Retain"), request);
    expect(reply).toEqual({ stored: true, memory_id: "m1" });
    expect(server.retained).toMatchObject([{ content: "café", occurredAt: { seconds: 5n } }]);
  });

  test("reads a stream", async () => {
    const server = await startScriptedServer({
      async *streamReflect({ query }) {
        yield create(StreamReflectResponseSchema, { event: { case: "delta", value: query } });
      },
    });
    const { path, requestSerialize, responseDeserialize } = methodOf("StreamReflect");
    const client = connect(server.url);
    const stream = client.makeServerStreamRequest(path, requestSerialize, responseDeserialize, {
      query: "when?",
    });
    expect(await collect(stream)).toEqual([{ delta: "when?" }]);
  });

  test("cancels the use case", async () => {
    const stall = createStall();
    const server = await startScriptedServer({ recall: stall.useCase });
    const reply = call(connect(server.url), methodOf("Recall"), {}, (started) => {
      void stall.signal.then(() => started.cancel());
    });
    const aborted = stall.signal.then((signal) => once(signal, "abort"));
    await expect(reply).rejects.toMatchObject({ code: status.CANCELLED });
    await aborted;
  });

  test("hears of bad bytes, an oversized message and an unknown method by their codes", async () => {
    const client = connect((await startScriptedServer()).url);
    const retain = methodOf("Retain");
    const badBytes = { ...retain, requestSerialize: () => Buffer.from([0x12, 1, 0xff]) };
    await expect(call(client, badBytes, {})).rejects.toMatchObject({
      code: status.INVALID_ARGUMENT,
      details: "content is not valid UTF-8",
    });
    await expect(call(client, retain, { content: "a".repeat(11_000_000) })).rejects.toMatchObject({
      code: status.RESOURCE_EXHAUSTED,
    });
    await expect(call(client, { ...retain, path: "/a.B/C" }, {})).rejects.toMatchObject({
      code: status.UNIMPLEMENTED,
    });
  });
});

describe.skipIf(lacksProgram("grpcurl"))("grpcurl", () => {
  async function grpcurl(url: string, words: string[], data?: object): Promise<string> {
    const flags = data === undefined ? [] : ["-d", JSON.stringify(data)];
    const args = ["-plaintext", ...flags, new URL(url).host, ...words];
    return (await promisify(execFile)(findProgram("grpcurl"), args)).stdout;
  }

  test("lists and describes every service", async () => {
    const { url } = await startScriptedServer();
    expect((await grpcurl(url, ["list"])).trim().split(/\r?\n/)).toEqual([
      "astrocyte.v1.AdminService",
      MEMORY,
      "grpc.health.v1.Health",
      "grpc.reflection.v1.ServerReflection",
      "grpc.reflection.v1alpha.ServerReflection",
    ]);
    expect(await grpcurl(url, ["describe"])).toContain("rpc Watch");
    expect(await grpcurl(url, ["describe", `${MEMORY}.Retain`])).toContain("RetainRequest");
    expect(await grpcurl(url, ["describe", "astrocyte.v1.Hit"])).toContain("double score = 4;");
  });

  test("calls a method with either style of field name", async () => {
    const server = await startScriptedServer();
    const request = { bank_id: "b", factType: "world", metadata: { a: 1 } };
    const reply = await grpcurl(server.url, [`${MEMORY}/Retain`], request);
    expect(JSON.parse(reply)).toEqual({ stored: true, memoryId: "m1" });
    expect(server.retained).toMatchObject([{ bankId: "b", factType: "world", metadata: { a: 1 } }]);
  });

  test("checks health", async () => {
    const { url } = await startScriptedServer();
    expect(await grpcurl(url, ["grpc.health.v1.Health/Check"])).toContain('"SERVING"');
  });

  test("shows an error's detail", async () => {
    const { url } = await startScriptedServer();
    await expect(grpcurl(url, [`${MEMORY}/Recall`], {})).rejects.toThrow("ERROR_REASON_INTERNAL");
  });
});

test.each([
  ["v1", v1.ServerReflection],
  ["v1alpha", v1alpha.ServerReflection],
])("reflection %s gives a file with its imports and JSON names", async (_, service) => {
  const { url } = await startScriptedServer();
  const client = createClient(service, createGrpcTransport({ baseUrl: url }));
  const questions = createAsyncIterable([
    { messageRequest: { case: "fileContainingSymbol", value: "no.Such" } },
    { messageRequest: { case: "fileByFilename", value: "astrocyte/v1/memory.proto" } },
  ] as const);
  const [missing, found] = await collect(client.serverReflectionInfo(questions));
  expect(missing?.messageResponse.value).toMatchObject({ errorCode: Code.NotFound });
  const answer = found?.messageResponse;
  const encoded = answer?.case === "fileDescriptorResponse" ? answer.value.fileDescriptorProto : [];
  const files = encoded.map((bytes) => fromBinary(FileDescriptorProtoSchema, bytes));
  expect(files.map(({ name }) => name)).toContain("google/protobuf/struct.proto");
  expect(files[0]?.messageType[0]?.field[0]?.jsonName).toBe("memoryId");
});
