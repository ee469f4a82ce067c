"""Generates the clients' typed surface: a dataclass for each message, and a method for each RPC."""

import sys

from calls import write_calls
from google.protobuf.compiler.plugin_pb2 import CodeGeneratorRequest, CodeGeneratorResponse
from models import write_models
from schema import Schema

HEADER = "# Generated from the protos by `npm run generate`. Do not edit.\n"

schema = Schema(CodeGeneratorRequest.FromString(sys.stdin.buffer.read()))
response = CodeGeneratorResponse(supported_features=CodeGeneratorResponse.FEATURE_PROTO3_OPTIONAL)
for name, lines in {"models": write_models(schema), "calls": write_calls(schema)}.items():
    response.file.add(name=f"astrocyte/{name}.py", content=HEADER + "\n".join(lines) + "\n")
sys.stdout.buffer.write(response.SerializeToString())
