# Paths are from the repository's root, where `npm run generate` runs.
version: v2
inputs:
  - directory: proto
  - directory: node_modules/grpc-health-check/proto
plugins:
  - local: protoc-gen-es
    out: sdk/typescript/src/gen
    opt:
      - target=ts
      - import_extension=js
