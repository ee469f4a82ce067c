import { once } from "node:events";
import type { DescMessage, Message } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { compressedFlag, readAllBytes, transformSplitEnvelope } from "@connectrpc/connect/protocol";
import { ServiceError } from "../../errors/service-error.js";
import { LIMITS } from "../../memory/limits.js";
import type { HttpRequest } from "../http.js";
import { readBinaryRequest } from "./binary-request.js";
import { COMPRESSIONS } from "./compression.js";
import { readJsonRequest } from "./json-request.js";
import { parseJsonBody } from "./json-text.js";
import { malformed, tooLarge } from "./request-errors.js";
import type { WireFormat } from "./wire-format.js";

/** Time for a message that is somewhat too large to finish arriving. */
const DISCARD_MS = 2000;

const splitEnvelopes = transformSplitEnvelope(LIMITS.requestBytes);

function toReadError(error: unknown, problem: string): ServiceError {
  if (error instanceof ServiceError) {
    return error;
  }
  const isTooLarge = error instanceof ConnectError && error.code === Code.ResourceExhausted;
  return isTooLarge ? tooLarge() : malformed(problem);
}

async function decompress(bytes: Uint8Array, encoding: unknown): Promise<Uint8Array> {
  const compression = COMPRESSIONS.find(({ name }) => name === encoding);
  if (compression === undefined) {
    const names = COMPRESSIONS.map(({ name }) => name).join(" or ");
    throw malformed(
      encoding === "identity"
        ? "is marked as compressed, but no header names the encoding"
        : `has an encoding other than ${names}`,
    );
  }
  try {
    return await compression.decompress(bytes, LIMITS.requestBytes);
  } catch (error) {
    throw toReadError(error, `is not valid ${compression.name} data`);
  }
}

/** A request that is refused part-way must stay open, or the caller would never hear why. */
function chunksOf(request: HttpRequest): AsyncIterable<Uint8Array> {
  return request.iterator({ destroyOnReturn: false });
}

/** Many clients read no reply until they have sent everything. */
export async function discardRest(request: HttpRequest, format: WireFormat): Promise<void> {
  request.resume();
  // Node's gRPC client, answered in the middle of a large write, can never use its connection again.
  if (format.isEnveloped && !request.complete) {
    await once(request, "end", { signal: AbortSignal.timeout(DISCARD_MS) }).catch(() => undefined);
  }
}

/** Reads a body that has no envelopes, and decompresses it. Throws a `ServiceError`. */
export async function readWholeBody(request: HttpRequest): Promise<Uint8Array> {
  const { "content-encoding": encoding = "identity", "content-length": length } = request.headers;
  try {
    const bytes = await readAllBytes(chunksOf(request), LIMITS.requestBytes, length);
    return encoding === "identity" ? bytes : await decompress(bytes, encoding);
  } catch (error) {
    request.resume();
    throw toReadError(error, "is cut short");
  }
}

async function* readPayloads(request: HttpRequest, format: WireFormat): AsyncGenerator<Uint8Array> {
  if (!format.isEnveloped) {
    yield await readWholeBody(request);
    return;
  }
  const encoding = request.headers[format.encodingHeader] ?? "identity";
  try {
    for await (const { flags, data } of splitEnvelopes(chunksOf(request))) {
      if (flags !== 0 && flags !== compressedFlag) {
        throw malformed("has a message with unknown flags");
      }
      yield flags === compressedFlag ? await decompress(data, encoding) : data;
    }
  } catch (error) {
    await discardRest(request, format);
    throw toReadError(error, "is cut short");
  }
}

function decode(schema: DescMessage, bytes: Uint8Array, format: WireFormat): Message {
  return format.isJson
    ? readJsonRequest(schema, parseJsonBody(bytes))
    : readBinaryRequest(schema, bytes);
}

/** Reads the messages of a request as they arrive. Throws a `ServiceError`. */
export async function* readMessages(
  request: HttpRequest,
  format: WireFormat,
  schema: DescMessage,
): AsyncGenerator<Message> {
  for await (const bytes of readPayloads(request, format)) {
    yield decode(schema, bytes, format);
  }
}

/** Reads a request that must hold exactly one message. Throws a `ServiceError`. */
export async function readOnlyMessage(
  request: HttpRequest,
  format: WireFormat,
  schema: DescMessage,
): Promise<Message> {
  let only: Uint8Array | undefined;
  for await (const bytes of readPayloads(request, format)) {
    if (only !== undefined) {
      throw malformed("holds more than one message");
    }
    only = bytes;
  }
  if (only === undefined) {
    throw malformed("holds no whole message");
  }
  return decode(schema, only, format);
}
