import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { BinaryReader } from "@bufbuild/protobuf/wire";
import { Server, ServerCredentials } from "@grpc/grpc-js";
import { onTestFinished } from "vitest";
import { startSite } from "../support/proxy.js";

export interface ReceivedSpan {
  traceId: string;
  spanId: string;
  parentId: string;
  name: string;
  isError: boolean;
}

/** The length-delimited fields of a protobuf message that have this number. */
function fieldsOf(message: Uint8Array, wanted: number): Buffer[] {
  const reader = new BinaryReader(message);
  const found: Buffer[] = [];
  while (reader.pos < reader.len) {
    const [number, wireType] = reader.tag();
    if (number === wanted) {
      found.push(Buffer.from(reader.bytes()));
    } else {
      reader.skip(wireType);
    }
  }
  return found;
}

/** Reads an ExportTraceServiceRequest, by the field numbers of OTLP's trace.proto. */
function readSpans(request: Buffer): ReceivedSpan[] {
  const scopes = fieldsOf(request, 1).flatMap((resource) => fieldsOf(resource, 2));
  return scopes
    .flatMap((scope) => fieldsOf(scope, 2))
    .map((span) => ({
      traceId: fieldsOf(span, 1)[0]?.toString("hex") ?? "",
      spanId: fieldsOf(span, 2)[0]?.toString("hex") ?? "",
      parentId: fieldsOf(span, 4)[0]?.toString("hex") ?? "",
      name: String(fieldsOf(span, 5)[0]),
      // A status ends with its code, and 2 is an error.
      isError: fieldsOf(span, 15)[0]?.at(-1) === 2,
    }));
}

function toReceiver(url: string, bodies: Buffer[]) {
  return {
    url,
    spans: () => bodies.flatMap(readSpans),
    /** Every byte that has come, to search for what must not. */
    text: () => Buffer.concat(bodies).toString("latin1"),
  };
}

/** An OTLP/HTTP receiver on loopback, for one test. It first answers with each of `refusals`. */
export async function startHttpReceiver(refusals: number[] = []) {
  const bodies: Buffer[] = [];
  const site = await startSite(async (request, reply) => {
    const body = await buffer(request);
    reply.statusCode = refusals.shift() ?? 200;
    if (reply.statusCode === 200) {
      bodies.push(request.headers["content-encoding"] === "gzip" ? gunzipSync(body) : body);
    }
    reply.end();
  });
  return { ...toReceiver(site.url, bodies), seen: site.seen, close: site.close };
}

/** An OTLP/gRPC receiver on loopback, for one test. */
export async function startGrpcReceiver() {
  const bodies: Buffer[] = [];
  const server = new Server();
  const asIs = (bytes: Buffer) => bytes;
  server.register(
    "/opentelemetry.proto.collector.trace.v1.TraceService/Export",
    (call, reply) => {
      bodies.push(call.request);
      reply(null, Buffer.alloc(0));
    },
    asIs,
    asIs,
    "unary",
  );
  const port = await new Promise((resolve, reject) => {
    server.bindAsync("127.0.0.1:0", ServerCredentials.createInsecure(), (error, bound) =>
      error ? reject(error) : resolve(bound),
    );
  });
  onTestFinished(() => server.forceShutdown());
  return toReceiver(`http://127.0.0.1:${port}`, bodies);
}
