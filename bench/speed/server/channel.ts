import {
  create,
  type DescMessage,
  type DescMethodUnary,
  fromBinary,
  type MessageInitShape,
  type MessageShape,
  toBinary,
} from "@bufbuild/protobuf";
import { Client, credentials, type ServiceError, status } from "@grpc/grpc-js";
import { FailedCall } from "../load/tally.js";

/** The cause under which a shed call is counted. */
export const REFUSED = "refused with a retry delay";

/** Only stops a hang. */
const DEFAULT_TIMEOUT_MS = 120_000;

const CHANNEL_OPTIONS = {
  // A refusal must be seen and not retried, and each channel must be a connection of its own.
  "grpc.enable_retries": 0,
  "grpc.use_local_subchannel_pool": 1,
  "grpc.enable_http_proxy": 0,
};

/** One gRPC connection. A call that ends in an error rejects with `FailedCall`. */
export interface Channel {
  /** Encodes a request now, and gives a function that sends it. */
  prepare<Request extends DescMessage, Reply extends DescMessage>(
    method: DescMethodUnary<Request, Reply>,
    request: MessageInitShape<Request>,
  ): () => Promise<MessageShape<Reply>>;
  call<Request extends DescMessage, Reply extends DescMessage>(
    method: DescMethodUnary<Request, Reply>,
    request: MessageInitShape<Request>,
  ): Promise<MessageShape<Reply>>;
  close(): void;
}

function toFailure(error: ServiceError): FailedCall {
  const hasRetryDelay = error.metadata.get("grpc-retry-pushback-ms").length > 0;
  const name = hasRetryDelay ? `${REFUSED} (${status[error.code]})` : status[error.code];
  return new FailedCall(name, { cause: error });
}

export function openChannel(url: string, timeoutMs = DEFAULT_TIMEOUT_MS): Channel {
  const client = new Client(new URL(url).host, credentials.createInsecure(), CHANNEL_OPTIONS);

  const prepare: Channel["prepare"] = (method, request) => {
    const bytes = toBinary(method.input, create(method.input, request));
    return () =>
      new Promise((resolve, reject) => {
        client.makeUnaryRequest(
          `/${method.parent.typeName}/${method.name}`,
          (encoded: Uint8Array) => Buffer.from(encoded),
          (reply) => fromBinary(method.output, reply),
          bytes,
          { deadline: Date.now() + timeoutMs },
          (error, reply) => {
            if (reply === undefined) {
              reject(error && toFailure(error));
            } else {
              resolve(reply);
            }
          },
        );
      });
  };

  return {
    prepare,
    call: (method, request) => prepare(method, request)(),
    close: () => client.close(),
  };
}
