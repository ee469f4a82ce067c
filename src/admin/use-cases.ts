import type { DescMethod, MessageShape } from "@bufbuild/protobuf";
import type { AdminService } from "../../gen/astrocyte/v1/admin_service_pb.js";
import type { Call } from "../memory/use-cases.js";

type Methods = (typeof AdminService)["method"];

type UseCase<Method extends Pick<DescMethod, "input" | "output" | "methodKind">> = (
  request: MessageShape<Method["input"]>,
  call: Call,
) => Method["methodKind"] extends "server_streaming"
  ? AsyncIterable<MessageShape<Method["output"]>>
  : Promise<MessageShape<Method["output"]>>;

/** What operators can ask for: one use case for each call of admin_service.proto. */
export type AdminUseCases = { readonly [Name in keyof Methods]: UseCase<Methods[Name]> };
