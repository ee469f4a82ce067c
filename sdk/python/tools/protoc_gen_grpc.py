"""Offers buf the gRPC generator that grpcio-tools has built into its protoc, and nowhere else."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from google.protobuf.compiler.plugin_pb2 import CodeGeneratorRequest, CodeGeneratorResponse
from google.protobuf.descriptor_pb2 import FileDescriptorSet
from grpc_tools import protoc


def generate(request: CodeGeneratorRequest, folder: Path) -> CodeGeneratorResponse:
    descriptors = folder / "descriptors"
    descriptors.write_bytes(FileDescriptorSet(file=request.proto_file).SerializeToString())
    with_services = [
        file.name
        for file in request.proto_file
        if file.service and file.name in request.file_to_generate
    ]
    flags = [f"--descriptor_set_in={descriptors}", f"--grpc_python_out={folder}"]
    if protoc.main(["protoc", *flags, *with_services]) != 0:
        return CodeGeneratorResponse(error="protoc failed")

    response = CodeGeneratorResponse(
        supported_features=CodeGeneratorResponse.FEATURE_PROTO3_OPTIONAL
    )
    for path in sorted(folder.rglob("*.py")):
        response.file.add(name=path.relative_to(folder).as_posix(), content=path.read_text("utf-8"))
    return response


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        reply = generate(CodeGeneratorRequest.FromString(sys.stdin.buffer.read()), Path(scratch))
    sys.stdout.buffer.write(reply.SerializeToString())
