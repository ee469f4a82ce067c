import { type DescFile, type DescService, toBinary } from "@bufbuild/protobuf";
import { nestedTypes } from "@bufbuild/protobuf/reflect";
import { FileDescriptorProtoSchema } from "@bufbuild/protobuf/wkt";
import { Code } from "@connectrpc/connect";
import type * as v1 from "../../../gen/grpc/reflection/v1/reflection_pb.js";
import type * as v1alpha from "../../../gen/grpc/reflection/v1alpha/reflection_pb.js";

/** The two versions of the protocol differ in their package name alone. */
type Question = v1.ServerReflectionRequest | v1alpha.ServerReflectionRequest;

type Answer =
  | { case: "listServicesResponse"; value: { service: { name: string }[] } }
  | { case: "fileDescriptorResponse"; value: { fileDescriptorProto: Uint8Array[] } }
  | { case: "allExtensionNumbersResponse"; value: { baseTypeName: string } }
  | { case: "errorResponse"; value: { errorCode: Code; errorMessage: string } };

interface Reply<Request> {
  readonly validHost: string;
  readonly originalRequest: Request;
  readonly messageResponse: Answer;
}

/** The handlers of ServerReflection, for v1 and v1alpha alike. */
export interface ReflectionService {
  serverReflectionInfo<Request extends Question>(
    requests: AsyncIterable<Request>,
  ): AsyncIterable<Reply<Request>>;
}

function withImports(file: DescFile): DescFile[] {
  return [...new Set([file, ...file.dependencies.flatMap(withImports)])];
}

function symbolsOf(file: DescFile): string[] {
  return [...nestedTypes(file)].flatMap((type) => {
    const members = [
      ...(type.kind === "service" ? type.methods : []),
      ...(type.kind === "message" ? [...type.fields, ...type.oneofs] : []),
    ];
    return [type.typeName, ...members.map(({ name }) => `${type.typeName}.${name}`)];
  });
}

function failure(errorCode: Code, errorMessage: string): Answer {
  return { case: "errorResponse", value: { errorCode, errorMessage } };
}

function describeFile(file: DescFile | undefined, kind: string): Answer {
  if (file === undefined) {
    return failure(Code.NotFound, `no such ${kind}`);
  }
  const fileDescriptorProto = withImports(file).map(({ proto }) =>
    toBinary(FileDescriptorProtoSchema, proto),
  );
  return { case: "fileDescriptorResponse", value: { fileDescriptorProto } };
}

/** Describes `services`, and all that their files import, to tools such as grpcurl. */
export function createReflectionService(services: readonly DescService[]): ReflectionService {
  const files = services.flatMap(({ file }) => withImports(file));
  const byName = new Map(files.map((file) => [file.proto.name, file]));
  const bySymbol = new Map(files.flatMap((file) => symbolsOf(file).map((name) => [name, file])));

  function answer(question: Question["messageRequest"]): Answer {
    switch (question.case) {
      case "listServices": {
        const service = services.map(({ typeName }) => ({ name: typeName }));
        return { case: "listServicesResponse", value: { service } };
      }
      case "fileByFilename":
        return describeFile(byName.get(question.value), "file");
      case "fileContainingSymbol":
        return describeFile(bySymbol.get(question.value), "symbol");
      // These are proto3 files, whose messages cannot be extended.
      case "fileContainingExtension":
        return failure(Code.NotFound, "no such extension");
      case "allExtensionNumbersOfType":
        return bySymbol.has(question.value)
          ? { case: "allExtensionNumbersResponse", value: { baseTypeName: question.value } }
          : failure(Code.NotFound, "no such type");
      default:
        return failure(Code.InvalidArgument, "message_request is required");
    }
  }

  return {
    async *serverReflectionInfo(requests) {
      for await (const request of requests) {
        const messageResponse = answer(request.messageRequest);
        yield { validHost: request.host, originalRequest: request, messageResponse };
      }
    },
  };
}
