version: v2
modules:
  - path: proto
lint:
  use:
    - STANDARD
    - COMMENTS
  ignore_only:
    # Reflect and StreamReflect take one request, and GetMemory and UpdateMemory return the memory itself.
    RPC_REQUEST_RESPONSE_UNIQUE:
      - proto/astrocyte/v1/memory_service.proto
    RPC_REQUEST_STANDARD_NAME:
      - proto/astrocyte/v1/memory_service.proto
    RPC_RESPONSE_STANDARD_NAME:
      - proto/astrocyte/v1/memory_service.proto
    # Its name is the protocol's.
    SERVICE_SUFFIX:
      - proto/astrocyte/plugin/v1/provider_plugin.proto
breaking:
  use:
    - FILE
