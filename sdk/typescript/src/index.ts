import type { Native, NativeInput } from "./client/native-types.js";
import type * as generated from "./gen/astrocyte/v1/memory_pb.js";
import type * as service from "./gen/astrocyte/v1/memory_service_pb.js";

export { Code } from "@connectrpc/connect";
export type { CallOptions } from "./client/call.js";
export { type AstrocyteClient, type ConnectOptions, connect } from "./client/connect.js";
export type { TlsOptions } from "./client/connection.js";
export { AstrocyteError } from "./client/error.js";
export { ErrorReason } from "./gen/astrocyte/v1/errors_pb.js";
export type { Native, NativeInput };

export type Hit = Native<generated.Hit>;
export type Memory = Native<generated.Memory>;
export type RetainItem = NativeInput<service.RetainItem>;
