from astrocyte_client.gen.plugin.v1 import index_pb2 as _index_pb2
from google.protobuf import struct_pb2 as _struct_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class EngineCapabilities(_message.Message):
    __slots__ = ("filters", "forget", "reflect", "dispositions", "max_retain_bytes", "max_recall_results")
    FILTERS_FIELD_NUMBER: _ClassVar[int]
    FORGET_FIELD_NUMBER: _ClassVar[int]
    REFLECT_FIELD_NUMBER: _ClassVar[int]
    DISPOSITIONS_FIELD_NUMBER: _ClassVar[int]
    MAX_RETAIN_BYTES_FIELD_NUMBER: _ClassVar[int]
    MAX_RECALL_RESULTS_FIELD_NUMBER: _ClassVar[int]
    filters: _containers.RepeatedScalarFieldContainer[_index_pb2.FilterKind]
    forget: bool
    reflect: bool
    dispositions: bool
    max_retain_bytes: int
    max_recall_results: int
    def __init__(self, filters: _Optional[_Iterable[_Union[_index_pb2.FilterKind, str]]] = ..., forget: bool = ..., reflect: bool = ..., dispositions: bool = ..., max_retain_bytes: _Optional[int] = ..., max_recall_results: _Optional[int] = ...) -> None: ...

class PrepareEngineRequest(_message.Message):
    __slots__ = ("namespace",)
    NAMESPACE_FIELD_NUMBER: _ClassVar[int]
    namespace: str
    def __init__(self, namespace: _Optional[str] = ...) -> None: ...

class PrepareEngineResponse(_message.Message):
    __slots__ = ("identity",)
    IDENTITY_FIELD_NUMBER: _ClassVar[int]
    identity: str
    def __init__(self, identity: _Optional[str] = ...) -> None: ...

class EngineMemory(_message.Message):
    __slots__ = ("id", "text", "attributes", "metadata", "content_type", "source")
    ID_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    ATTRIBUTES_FIELD_NUMBER: _ClassVar[int]
    METADATA_FIELD_NUMBER: _ClassVar[int]
    CONTENT_TYPE_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    id: str
    text: str
    attributes: _index_pb2.Attributes
    metadata: _struct_pb2.Struct
    content_type: str
    source: str
    def __init__(self, id: _Optional[str] = ..., text: _Optional[str] = ..., attributes: _Optional[_Union[_index_pb2.Attributes, _Mapping]] = ..., metadata: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., content_type: _Optional[str] = ..., source: _Optional[str] = ...) -> None: ...

class RetainMemoriesRequest(_message.Message):
    __slots__ = ("namespace", "bank_id", "memories")
    NAMESPACE_FIELD_NUMBER: _ClassVar[int]
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    MEMORIES_FIELD_NUMBER: _ClassVar[int]
    namespace: str
    bank_id: str
    memories: _containers.RepeatedCompositeFieldContainer[EngineMemory]
    def __init__(self, namespace: _Optional[str] = ..., bank_id: _Optional[str] = ..., memories: _Optional[_Iterable[_Union[EngineMemory, _Mapping]]] = ...) -> None: ...

class RetainMemoriesResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class RecallMemoriesRequest(_message.Message):
    __slots__ = ("namespace", "bank_id", "query", "filter", "limit")
    NAMESPACE_FIELD_NUMBER: _ClassVar[int]
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    QUERY_FIELD_NUMBER: _ClassVar[int]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    LIMIT_FIELD_NUMBER: _ClassVar[int]
    namespace: str
    bank_id: str
    query: str
    filter: _index_pb2.Filter
    limit: int
    def __init__(self, namespace: _Optional[str] = ..., bank_id: _Optional[str] = ..., query: _Optional[str] = ..., filter: _Optional[_Union[_index_pb2.Filter, _Mapping]] = ..., limit: _Optional[int] = ...) -> None: ...

class RecallMemoriesResponse(_message.Message):
    __slots__ = ("hits",)
    HITS_FIELD_NUMBER: _ClassVar[int]
    hits: _containers.RepeatedCompositeFieldContainer[EngineHit]
    def __init__(self, hits: _Optional[_Iterable[_Union[EngineHit, _Mapping]]] = ...) -> None: ...

class EngineHit(_message.Message):
    __slots__ = ("ids", "text", "score")
    IDS_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    SCORE_FIELD_NUMBER: _ClassVar[int]
    ids: _containers.RepeatedScalarFieldContainer[str]
    text: str
    score: float
    def __init__(self, ids: _Optional[_Iterable[str]] = ..., text: _Optional[str] = ..., score: _Optional[float] = ...) -> None: ...

class ForgetMemoriesRequest(_message.Message):
    __slots__ = ("namespace", "bank_id", "ids")
    NAMESPACE_FIELD_NUMBER: _ClassVar[int]
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    IDS_FIELD_NUMBER: _ClassVar[int]
    namespace: str
    bank_id: str
    ids: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, namespace: _Optional[str] = ..., bank_id: _Optional[str] = ..., ids: _Optional[_Iterable[str]] = ...) -> None: ...

class ForgetMemoriesResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ReflectOnMemoriesRequest(_message.Message):
    __slots__ = ("namespace", "bank_id", "query", "filter", "max_tokens", "skepticism", "literalism", "empathy")
    NAMESPACE_FIELD_NUMBER: _ClassVar[int]
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    QUERY_FIELD_NUMBER: _ClassVar[int]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    MAX_TOKENS_FIELD_NUMBER: _ClassVar[int]
    SKEPTICISM_FIELD_NUMBER: _ClassVar[int]
    LITERALISM_FIELD_NUMBER: _ClassVar[int]
    EMPATHY_FIELD_NUMBER: _ClassVar[int]
    namespace: str
    bank_id: str
    query: str
    filter: _index_pb2.Filter
    max_tokens: int
    skepticism: int
    literalism: int
    empathy: int
    def __init__(self, namespace: _Optional[str] = ..., bank_id: _Optional[str] = ..., query: _Optional[str] = ..., filter: _Optional[_Union[_index_pb2.Filter, _Mapping]] = ..., max_tokens: _Optional[int] = ..., skepticism: _Optional[int] = ..., literalism: _Optional[int] = ..., empathy: _Optional[int] = ...) -> None: ...

class ReflectOnMemoriesResponse(_message.Message):
    __slots__ = ("answer", "sources", "truncated")
    ANSWER_FIELD_NUMBER: _ClassVar[int]
    SOURCES_FIELD_NUMBER: _ClassVar[int]
    TRUNCATED_FIELD_NUMBER: _ClassVar[int]
    answer: str
    sources: _containers.RepeatedCompositeFieldContainer[EngineHit]
    truncated: bool
    def __init__(self, answer: _Optional[str] = ..., sources: _Optional[_Iterable[_Union[EngineHit, _Mapping]]] = ..., truncated: bool = ...) -> None: ...
