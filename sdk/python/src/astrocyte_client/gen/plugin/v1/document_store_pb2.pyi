from astrocyte_client.gen.plugin.v1 import index_pb2 as _index_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class DocumentEntry(_message.Message):
    __slots__ = ("id", "revision", "attributes", "terms")
    ID_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    ATTRIBUTES_FIELD_NUMBER: _ClassVar[int]
    TERMS_FIELD_NUMBER: _ClassVar[int]
    id: str
    revision: int
    attributes: _index_pb2.Attributes
    terms: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, id: _Optional[str] = ..., revision: _Optional[int] = ..., attributes: _Optional[_Union[_index_pb2.Attributes, _Mapping]] = ..., terms: _Optional[_Iterable[str]] = ...) -> None: ...

class PrepareDocumentsRequest(_message.Message):
    __slots__ = ("namespace",)
    NAMESPACE_FIELD_NUMBER: _ClassVar[int]
    namespace: str
    def __init__(self, namespace: _Optional[str] = ...) -> None: ...

class PrepareDocumentsResponse(_message.Message):
    __slots__ = ("identity",)
    IDENTITY_FIELD_NUMBER: _ClassVar[int]
    identity: str
    def __init__(self, identity: _Optional[str] = ...) -> None: ...

class UpsertDocumentsRequest(_message.Message):
    __slots__ = ("namespace", "bank_id", "entries")
    NAMESPACE_FIELD_NUMBER: _ClassVar[int]
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    ENTRIES_FIELD_NUMBER: _ClassVar[int]
    namespace: str
    bank_id: str
    entries: _containers.RepeatedCompositeFieldContainer[DocumentEntry]
    def __init__(self, namespace: _Optional[str] = ..., bank_id: _Optional[str] = ..., entries: _Optional[_Iterable[_Union[DocumentEntry, _Mapping]]] = ...) -> None: ...

class UpsertDocumentsResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class RemoveDocumentsRequest(_message.Message):
    __slots__ = ("namespace", "bank_id", "ids")
    NAMESPACE_FIELD_NUMBER: _ClassVar[int]
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    IDS_FIELD_NUMBER: _ClassVar[int]
    namespace: str
    bank_id: str
    ids: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, namespace: _Optional[str] = ..., bank_id: _Optional[str] = ..., ids: _Optional[_Iterable[str]] = ...) -> None: ...

class RemoveDocumentsResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ScanDocumentsRequest(_message.Message):
    __slots__ = ("namespace", "cursor")
    NAMESPACE_FIELD_NUMBER: _ClassVar[int]
    CURSOR_FIELD_NUMBER: _ClassVar[int]
    namespace: str
    cursor: str
    def __init__(self, namespace: _Optional[str] = ..., cursor: _Optional[str] = ...) -> None: ...

class ScanDocumentsResponse(_message.Message):
    __slots__ = ("stamps", "next_cursor")
    STAMPS_FIELD_NUMBER: _ClassVar[int]
    NEXT_CURSOR_FIELD_NUMBER: _ClassVar[int]
    stamps: _containers.RepeatedCompositeFieldContainer[_index_pb2.EntryStamp]
    next_cursor: str
    def __init__(self, stamps: _Optional[_Iterable[_Union[_index_pb2.EntryStamp, _Mapping]]] = ..., next_cursor: _Optional[str] = ...) -> None: ...

class WeightedTerm(_message.Message):
    __slots__ = ("term", "weight")
    TERM_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    term: str
    weight: float
    def __init__(self, term: _Optional[str] = ..., weight: _Optional[float] = ...) -> None: ...

class SearchDocumentsRequest(_message.Message):
    __slots__ = ("namespace", "bank_id", "terms", "filter", "limit")
    NAMESPACE_FIELD_NUMBER: _ClassVar[int]
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    TERMS_FIELD_NUMBER: _ClassVar[int]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    LIMIT_FIELD_NUMBER: _ClassVar[int]
    namespace: str
    bank_id: str
    terms: _containers.RepeatedCompositeFieldContainer[WeightedTerm]
    filter: _index_pb2.Filter
    limit: int
    def __init__(self, namespace: _Optional[str] = ..., bank_id: _Optional[str] = ..., terms: _Optional[_Iterable[_Union[WeightedTerm, _Mapping]]] = ..., filter: _Optional[_Union[_index_pb2.Filter, _Mapping]] = ..., limit: _Optional[int] = ...) -> None: ...

class SearchDocumentsResponse(_message.Message):
    __slots__ = ("matches",)
    MATCHES_FIELD_NUMBER: _ClassVar[int]
    matches: _containers.RepeatedCompositeFieldContainer[_index_pb2.ScoredId]
    def __init__(self, matches: _Optional[_Iterable[_Union[_index_pb2.ScoredId, _Mapping]]] = ...) -> None: ...
