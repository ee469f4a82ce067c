from astrocyte_client.gen.plugin.v1 import index_pb2 as _index_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class EntityLink(_message.Message):
    __slots__ = ("entity", "relation", "weight")
    ENTITY_FIELD_NUMBER: _ClassVar[int]
    RELATION_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    entity: str
    relation: str
    weight: float
    def __init__(self, entity: _Optional[str] = ..., relation: _Optional[str] = ..., weight: _Optional[float] = ...) -> None: ...

class GraphEntry(_message.Message):
    __slots__ = ("id", "revision", "attributes", "links")
    ID_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    ATTRIBUTES_FIELD_NUMBER: _ClassVar[int]
    LINKS_FIELD_NUMBER: _ClassVar[int]
    id: str
    revision: int
    attributes: _index_pb2.Attributes
    links: _containers.RepeatedCompositeFieldContainer[EntityLink]
    def __init__(self, id: _Optional[str] = ..., revision: _Optional[int] = ..., attributes: _Optional[_Union[_index_pb2.Attributes, _Mapping]] = ..., links: _Optional[_Iterable[_Union[EntityLink, _Mapping]]] = ...) -> None: ...

class PrepareGraphRequest(_message.Message):
    __slots__ = ("namespace",)
    NAMESPACE_FIELD_NUMBER: _ClassVar[int]
    namespace: str
    def __init__(self, namespace: _Optional[str] = ...) -> None: ...

class PrepareGraphResponse(_message.Message):
    __slots__ = ("identity",)
    IDENTITY_FIELD_NUMBER: _ClassVar[int]
    identity: str
    def __init__(self, identity: _Optional[str] = ...) -> None: ...

class UpsertGraphRequest(_message.Message):
    __slots__ = ("namespace", "bank_id", "entries")
    NAMESPACE_FIELD_NUMBER: _ClassVar[int]
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    ENTRIES_FIELD_NUMBER: _ClassVar[int]
    namespace: str
    bank_id: str
    entries: _containers.RepeatedCompositeFieldContainer[GraphEntry]
    def __init__(self, namespace: _Optional[str] = ..., bank_id: _Optional[str] = ..., entries: _Optional[_Iterable[_Union[GraphEntry, _Mapping]]] = ...) -> None: ...

class UpsertGraphResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class RemoveGraphRequest(_message.Message):
    __slots__ = ("namespace", "bank_id", "ids")
    NAMESPACE_FIELD_NUMBER: _ClassVar[int]
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    IDS_FIELD_NUMBER: _ClassVar[int]
    namespace: str
    bank_id: str
    ids: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, namespace: _Optional[str] = ..., bank_id: _Optional[str] = ..., ids: _Optional[_Iterable[str]] = ...) -> None: ...

class RemoveGraphResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ScanGraphRequest(_message.Message):
    __slots__ = ("namespace", "cursor")
    NAMESPACE_FIELD_NUMBER: _ClassVar[int]
    CURSOR_FIELD_NUMBER: _ClassVar[int]
    namespace: str
    cursor: str
    def __init__(self, namespace: _Optional[str] = ..., cursor: _Optional[str] = ...) -> None: ...

class ScanGraphResponse(_message.Message):
    __slots__ = ("stamps", "next_cursor")
    STAMPS_FIELD_NUMBER: _ClassVar[int]
    NEXT_CURSOR_FIELD_NUMBER: _ClassVar[int]
    stamps: _containers.RepeatedCompositeFieldContainer[_index_pb2.EntryStamp]
    next_cursor: str
    def __init__(self, stamps: _Optional[_Iterable[_Union[_index_pb2.EntryStamp, _Mapping]]] = ..., next_cursor: _Optional[str] = ...) -> None: ...

class ExpandGraphRequest(_message.Message):
    __slots__ = ("namespace", "bank_id", "entities", "filter", "fan_out", "scan_limit")
    NAMESPACE_FIELD_NUMBER: _ClassVar[int]
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    ENTITIES_FIELD_NUMBER: _ClassVar[int]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    FAN_OUT_FIELD_NUMBER: _ClassVar[int]
    SCAN_LIMIT_FIELD_NUMBER: _ClassVar[int]
    namespace: str
    bank_id: str
    entities: _containers.RepeatedScalarFieldContainer[str]
    filter: _index_pb2.Filter
    fan_out: int
    scan_limit: int
    def __init__(self, namespace: _Optional[str] = ..., bank_id: _Optional[str] = ..., entities: _Optional[_Iterable[str]] = ..., filter: _Optional[_Union[_index_pb2.Filter, _Mapping]] = ..., fan_out: _Optional[int] = ..., scan_limit: _Optional[int] = ...) -> None: ...

class ExpandGraphResponse(_message.Message):
    __slots__ = ("neighbourhoods",)
    NEIGHBOURHOODS_FIELD_NUMBER: _ClassVar[int]
    neighbourhoods: _containers.RepeatedCompositeFieldContainer[Neighbourhood]
    def __init__(self, neighbourhoods: _Optional[_Iterable[_Union[Neighbourhood, _Mapping]]] = ...) -> None: ...

class Neighbourhood(_message.Message):
    __slots__ = ("entity", "degree", "entries")
    ENTITY_FIELD_NUMBER: _ClassVar[int]
    DEGREE_FIELD_NUMBER: _ClassVar[int]
    ENTRIES_FIELD_NUMBER: _ClassVar[int]
    entity: str
    degree: int
    entries: _containers.RepeatedCompositeFieldContainer[LinkedEntry]
    def __init__(self, entity: _Optional[str] = ..., degree: _Optional[int] = ..., entries: _Optional[_Iterable[_Union[LinkedEntry, _Mapping]]] = ...) -> None: ...

class LinkedEntry(_message.Message):
    __slots__ = ("id", "links")
    ID_FIELD_NUMBER: _ClassVar[int]
    LINKS_FIELD_NUMBER: _ClassVar[int]
    id: str
    links: _containers.RepeatedCompositeFieldContainer[EntityLink]
    def __init__(self, id: _Optional[str] = ..., links: _Optional[_Iterable[_Union[EntityLink, _Mapping]]] = ...) -> None: ...
