import type { DescMethod } from "@bufbuild/protobuf";

/** How a request's messages are written. */
export interface WireFormat {
  /** The content type without its parameters. */
  readonly mediaType: string;
  readonly isJson: boolean;
  /** Whether each message has a length prefix. Only a unary Connect call has none. */
  readonly isEnveloped: boolean;
  /** The header that names the compression. */
  readonly encodingHeader: string;
}

function formatsOf(encodingHeader: string, mediaTypes: readonly string[]): WireFormat[] {
  return mediaTypes.map((mediaType) => ({
    mediaType,
    isJson: mediaType.endsWith("json"),
    isEnveloped: encodingHeader !== "content-encoding",
    encodingHeader,
  }));
}

const GRPC_FORMATS = formatsOf("grpc-encoding", [
  "application/grpc",
  "application/grpc+proto",
  "application/grpc+json",
  "application/grpc-web",
  "application/grpc-web+proto",
  "application/grpc-web+json",
]);

const UNARY_FORMATS = [
  ...formatsOf("content-encoding", ["application/json", "application/proto"]),
  ...GRPC_FORMATS,
];

const STREAM_FORMATS = [
  ...formatsOf("connect-content-encoding", [
    "application/connect+json",
    "application/connect+proto",
  ]),
  ...GRPC_FORMATS,
];

/** The formats in which a method can be called. */
export function wireFormatsOf(method: DescMethod): readonly WireFormat[] {
  return method.methodKind === "unary" ? UNARY_FORMATS : STREAM_FORMATS;
}

/** The format that a content type names. A charset is passed over, since the bytes show it. */
export function findWireFormat(method: DescMethod, contentType = ""): WireFormat | undefined {
  const mediaType = contentType.split(";", 1)[0]?.trim().toLowerCase();
  return wireFormatsOf(method).find((format) => format.mediaType === mediaType);
}
