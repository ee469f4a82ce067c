# Run by `npm run generate -- go`, from the root of the repository.
version: v2
inputs:
  - directory: proto
# The protos name no Go package, so that they stay the same wherever this module is published.
managed:
  enabled: true
  override:
    - file_option: go_package_prefix
      value: astrocyte.example/sdk/gen
plugins:
  - local: .cache/go-tools/protoc-gen-go
    out: sdk/go/gen
    opt: paths=source_relative
    strategy: all
  - local: .cache/go-tools/protoc-gen-go-grpc
    out: sdk/go/gen
    opt: paths=source_relative
    strategy: all
