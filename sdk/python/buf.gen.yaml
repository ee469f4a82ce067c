# Run through `npm run generate -- python`, which installs these tools and renames the modules.
version: v2
inputs:
  - directory: proto
plugins:
  - protoc_builtin: python
    protoc_path: python-grpc-tools-protoc
    out: sdk/python/src/astrocyte_client
  - protoc_builtin: pyi
    protoc_path: python-grpc-tools-protoc
    out: sdk/python/src/astrocyte_client
  - local: [python, -B, sdk/python/tools/protoc_gen_grpc.py]
    strategy: all
    out: sdk/python/src/astrocyte_client
  - local: [python, -B, sdk/python/tools/protoc_gen_native]
    strategy: all
    out: sdk/python/src/astrocyte_client
