import { createRequire } from "node:module";
import type { DescMessage, DescMethodUnary, JsonObject, MessageShape } from "@bufbuild/protobuf";
import { MemoryService } from "../../../gen/astrocyte/v1/memory_service_pb.js";
import type { Call, MemoryUseCases } from "../../memory/use-cases.js";
import { ANONYMOUS } from "../../spi/caller.js";
import type { Route } from "../http.js";
import { createJsonRoute, type JsonEdge } from "../json/json-route.js";
import { noteBank } from "../request-report.js";
import { recallHistory } from "./history.js";
import { toRestReply } from "./rest-reply.js";
import { readRestRequest } from "./rest-request.js";

type UseCase<Input extends DescMessage, Result> = (
  request: MessageShape<Input>,
  call: Call,
) => Promise<Result>;

function createCallRoute<Input extends DescMessage>(
  edge: JsonEdge,
  { name, input }: DescMethodUnary<Input>,
  answer: UseCase<Input, JsonObject>,
): Route {
  return createJsonRoute(edge, {
    name,
    methods: ["POST"],
    async answer(exchange, call) {
      const request = readRestRequest(input, await exchange.readJson());
      noteBank(exchange.notes, request);
      return { body: await answer(request, call) };
    },
  });
}

/** It asks for no credentials: it is the package's own file, and says nothing of this server. */
function createOpenApiRoute(edge: JsonEdge): Route {
  return createJsonRoute(edge, {
    name: "OpenApi",
    methods: ["GET", "HEAD"],
    authenticate: async () => ANONYMOUS,
    answer: async () => ({ body: createRequire(import.meta.url)("#openapi") }),
  });
}

/** The REST calls and the document that describes them, by path. */
export function createRestRoutes(edge: JsonEdge, memory: MemoryUseCases): [string, Route][] {
  function mirror<Input extends DescMessage, Output extends DescMessage>(
    method: DescMethodUnary<Input, Output>,
    useCase: UseCase<Input, MessageShape<Output>>,
  ): Route {
    return createCallRoute(edge, method, async (request, call) =>
      toRestReply(method.output, await useCase(request, call)),
    );
  }

  const { retain, recall, reflect, forget, feedback } = MemoryService.method;
  const history = createCallRoute(edge, recall, (request, call) =>
    recallHistory(memory, request, call),
  );
  return [
    ["/v1/retain", mirror(retain, (request, call) => memory.retain(request, call))],
    ["/v1/recall", mirror(recall, (request, call) => memory.recall(request, call))],
    ["/v1/reflect", mirror(reflect, (request, call) => memory.reflect(request, call))],
    ["/v1/forget", mirror(forget, (request, call) => memory.forget(request, call))],
    ["/v1/feedback", mirror(feedback, (request, call) => memory.feedback(request, call))],
    ["/v1/history", history],
    ["/openapi.json", createOpenApiRoute(edge)],
  ];
}
