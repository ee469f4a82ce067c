from astrocyte_client.gen.plugin.v1 import access_policy_pb2 as _access_policy_pb2
from astrocyte_client.gen.plugin.v1 import embedder_pb2 as _embedder_pb2
from astrocyte_client.gen.plugin.v1 import engine_pb2 as _engine_pb2
from astrocyte_client.gen.plugin.v1 import export_sink_pb2 as _export_sink_pb2
from astrocyte_client.gen.plugin.v1 import index_pb2 as _index_pb2
from astrocyte_client.gen.plugin.v1 import llm_pb2 as _llm_pb2
from astrocyte_client.gen.plugin.v1 import outbound_transport_pb2 as _outbound_transport_pb2
from astrocyte_client.gen.plugin.v1 import reranker_pb2 as _reranker_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class DescribeRequest(_message.Message):
    __slots__ = ("protocol_versions",)
    PROTOCOL_VERSIONS_FIELD_NUMBER: _ClassVar[int]
    protocol_versions: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, protocol_versions: _Optional[_Iterable[int]] = ...) -> None: ...

class DescribeResponse(_message.Message):
    __slots__ = ("protocol_version", "name", "version", "limits", "embedder", "llm", "reranker", "vector_store", "document_store", "graph_store", "engine", "export_sink", "access_policy", "outbound_transport")
    PROTOCOL_VERSION_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    LIMITS_FIELD_NUMBER: _ClassVar[int]
    EMBEDDER_FIELD_NUMBER: _ClassVar[int]
    LLM_FIELD_NUMBER: _ClassVar[int]
    RERANKER_FIELD_NUMBER: _ClassVar[int]
    VECTOR_STORE_FIELD_NUMBER: _ClassVar[int]
    DOCUMENT_STORE_FIELD_NUMBER: _ClassVar[int]
    GRAPH_STORE_FIELD_NUMBER: _ClassVar[int]
    ENGINE_FIELD_NUMBER: _ClassVar[int]
    EXPORT_SINK_FIELD_NUMBER: _ClassVar[int]
    ACCESS_POLICY_FIELD_NUMBER: _ClassVar[int]
    OUTBOUND_TRANSPORT_FIELD_NUMBER: _ClassVar[int]
    protocol_version: int
    name: str
    version: str
    limits: Limits
    embedder: _embedder_pb2.EmbedderCapabilities
    llm: _llm_pb2.LlmCapabilities
    reranker: _reranker_pb2.RerankerCapabilities
    vector_store: _index_pb2.IndexCapabilities
    document_store: _index_pb2.IndexCapabilities
    graph_store: _index_pb2.IndexCapabilities
    engine: _engine_pb2.EngineCapabilities
    export_sink: _export_sink_pb2.ExportSinkCapabilities
    access_policy: _access_policy_pb2.AccessPolicyCapabilities
    outbound_transport: _outbound_transport_pb2.OutboundTransportCapabilities
    def __init__(self, protocol_version: _Optional[int] = ..., name: _Optional[str] = ..., version: _Optional[str] = ..., limits: _Optional[_Union[Limits, _Mapping]] = ..., embedder: _Optional[_Union[_embedder_pb2.EmbedderCapabilities, _Mapping]] = ..., llm: _Optional[_Union[_llm_pb2.LlmCapabilities, _Mapping]] = ..., reranker: _Optional[_Union[_reranker_pb2.RerankerCapabilities, _Mapping]] = ..., vector_store: _Optional[_Union[_index_pb2.IndexCapabilities, _Mapping]] = ..., document_store: _Optional[_Union[_index_pb2.IndexCapabilities, _Mapping]] = ..., graph_store: _Optional[_Union[_index_pb2.IndexCapabilities, _Mapping]] = ..., engine: _Optional[_Union[_engine_pb2.EngineCapabilities, _Mapping]] = ..., export_sink: _Optional[_Union[_export_sink_pb2.ExportSinkCapabilities, _Mapping]] = ..., access_policy: _Optional[_Union[_access_policy_pb2.AccessPolicyCapabilities, _Mapping]] = ..., outbound_transport: _Optional[_Union[_outbound_transport_pb2.OutboundTransportCapabilities, _Mapping]] = ...) -> None: ...

class Limits(_message.Message):
    __slots__ = ("max_batch_items", "max_request_bytes")
    MAX_BATCH_ITEMS_FIELD_NUMBER: _ClassVar[int]
    MAX_REQUEST_BYTES_FIELD_NUMBER: _ClassVar[int]
    max_batch_items: int
    max_request_bytes: int
    def __init__(self, max_batch_items: _Optional[int] = ..., max_request_bytes: _Optional[int] = ...) -> None: ...
