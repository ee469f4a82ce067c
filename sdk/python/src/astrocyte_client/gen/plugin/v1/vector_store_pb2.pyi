from astrocyte_client.gen.plugin.v1 import index_pb2 as _index_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class VectorEntry(_message.Message):
    __slots__ = ("id", "revision", "attributes", "vectors")
    ID_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    ATTRIBUTES_FIELD_NUMBER: _ClassVar[int]
    VECTORS_FIELD_NUMBER: _ClassVar[int]
    id: str
    revision: int
    attributes: _index_pb2.Attributes
    vectors: _containers.RepeatedCompositeFieldContainer[_index_pb2.Vector]
    def __init__(self, id: _Optional[str] = ..., revision: _Optional[int] = ..., attributes: _Optional[_Union[_index_pb2.Attributes, _Mapping]] = ..., vectors: _Optional[_Iterable[_Union[_index_pb2.Vector, _Mapping]]] = ...) -> None: ...

class PrepareVectorsRequest(_message.Message):
    __slots__ = ("namespace", "model")
    NAMESPACE_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    namespace: str
    model: _index_pb2.EmbeddingModel
    def __init__(self, namespace: _Optional[str] = ..., model: _Optional[_Union[_index_pb2.EmbeddingModel, _Mapping]] = ...) -> None: ...

class PrepareVectorsResponse(_message.Message):
    __slots__ = ("identity",)
    IDENTITY_FIELD_NUMBER: _ClassVar[int]
    identity: str
    def __init__(self, identity: _Optional[str] = ...) -> None: ...

class UpsertVectorsRequest(_message.Message):
    __slots__ = ("namespace", "bank_id", "entries", "model")
    NAMESPACE_FIELD_NUMBER: _ClassVar[int]
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    ENTRIES_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    namespace: str
    bank_id: str
    entries: _containers.RepeatedCompositeFieldContainer[VectorEntry]
    model: _index_pb2.EmbeddingModel
    def __init__(self, namespace: _Optional[str] = ..., bank_id: _Optional[str] = ..., entries: _Optional[_Iterable[_Union[VectorEntry, _Mapping]]] = ..., model: _Optional[_Union[_index_pb2.EmbeddingModel, _Mapping]] = ...) -> None: ...

class UpsertVectorsResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class RemoveVectorsRequest(_message.Message):
    __slots__ = ("namespace", "bank_id", "ids")
    NAMESPACE_FIELD_NUMBER: _ClassVar[int]
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    IDS_FIELD_NUMBER: _ClassVar[int]
    namespace: str
    bank_id: str
    ids: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, namespace: _Optional[str] = ..., bank_id: _Optional[str] = ..., ids: _Optional[_Iterable[str]] = ...) -> None: ...

class RemoveVectorsResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ScanVectorsRequest(_message.Message):
    __slots__ = ("namespace", "cursor", "model")
    NAMESPACE_FIELD_NUMBER: _ClassVar[int]
    CURSOR_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    namespace: str
    cursor: str
    model: _index_pb2.EmbeddingModel
    def __init__(self, namespace: _Optional[str] = ..., cursor: _Optional[str] = ..., model: _Optional[_Union[_index_pb2.EmbeddingModel, _Mapping]] = ...) -> None: ...

class ScanVectorsResponse(_message.Message):
    __slots__ = ("stamps", "next_cursor")
    STAMPS_FIELD_NUMBER: _ClassVar[int]
    NEXT_CURSOR_FIELD_NUMBER: _ClassVar[int]
    stamps: _containers.RepeatedCompositeFieldContainer[_index_pb2.EntryStamp]
    next_cursor: str
    def __init__(self, stamps: _Optional[_Iterable[_Union[_index_pb2.EntryStamp, _Mapping]]] = ..., next_cursor: _Optional[str] = ...) -> None: ...

class SearchVectorsRequest(_message.Message):
    __slots__ = ("namespace", "bank_id", "model", "vector", "filter", "limit")
    NAMESPACE_FIELD_NUMBER: _ClassVar[int]
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    VECTOR_FIELD_NUMBER: _ClassVar[int]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    LIMIT_FIELD_NUMBER: _ClassVar[int]
    namespace: str
    bank_id: str
    model: _index_pb2.EmbeddingModel
    vector: _index_pb2.Vector
    filter: _index_pb2.Filter
    limit: int
    def __init__(self, namespace: _Optional[str] = ..., bank_id: _Optional[str] = ..., model: _Optional[_Union[_index_pb2.EmbeddingModel, _Mapping]] = ..., vector: _Optional[_Union[_index_pb2.Vector, _Mapping]] = ..., filter: _Optional[_Union[_index_pb2.Filter, _Mapping]] = ..., limit: _Optional[int] = ...) -> None: ...

class SearchVectorsResponse(_message.Message):
    __slots__ = ("matches",)
    MATCHES_FIELD_NUMBER: _ClassVar[int]
    matches: _containers.RepeatedCompositeFieldContainer[_index_pb2.ScoredId]
    def __init__(self, matches: _Optional[_Iterable[_Union[_index_pb2.ScoredId, _Mapping]]] = ...) -> None: ...
