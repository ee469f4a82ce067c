from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class FilterKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    FILTER_KIND_UNSPECIFIED: _ClassVar[FilterKind]
    FILTER_KIND_TAGS: _ClassVar[FilterKind]
    FILTER_KIND_FACT_TYPES: _ClassVar[FilterKind]
    FILTER_KIND_CATEGORIES: _ClassVar[FilterKind]
    FILTER_KIND_SESSION_ID: _ClassVar[FilterKind]
    FILTER_KIND_METADATA_TOKENS: _ClassVar[FilterKind]
    FILTER_KIND_SAID_FROM: _ClassVar[FilterKind]
    FILTER_KIND_SAID_TO: _ClassVar[FilterKind]
FILTER_KIND_UNSPECIFIED: FilterKind
FILTER_KIND_TAGS: FilterKind
FILTER_KIND_FACT_TYPES: FilterKind
FILTER_KIND_CATEGORIES: FilterKind
FILTER_KIND_SESSION_ID: FilterKind
FILTER_KIND_METADATA_TOKENS: FilterKind
FILTER_KIND_SAID_FROM: FilterKind
FILTER_KIND_SAID_TO: FilterKind

class IndexCapabilities(_message.Message):
    __slots__ = ("filters",)
    FILTERS_FIELD_NUMBER: _ClassVar[int]
    filters: _containers.RepeatedScalarFieldContainer[FilterKind]
    def __init__(self, filters: _Optional[_Iterable[_Union[FilterKind, str]]] = ...) -> None: ...

class Attributes(_message.Message):
    __slots__ = ("tags", "fact_type", "category", "session_id", "metadata_tokens", "said_at_ms", "valid_from_ms", "valid_until_ms")
    TAGS_FIELD_NUMBER: _ClassVar[int]
    FACT_TYPE_FIELD_NUMBER: _ClassVar[int]
    CATEGORY_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    METADATA_TOKENS_FIELD_NUMBER: _ClassVar[int]
    SAID_AT_MS_FIELD_NUMBER: _ClassVar[int]
    VALID_FROM_MS_FIELD_NUMBER: _ClassVar[int]
    VALID_UNTIL_MS_FIELD_NUMBER: _ClassVar[int]
    tags: _containers.RepeatedScalarFieldContainer[str]
    fact_type: str
    category: str
    session_id: str
    metadata_tokens: _containers.RepeatedScalarFieldContainer[str]
    said_at_ms: int
    valid_from_ms: int
    valid_until_ms: int
    def __init__(self, tags: _Optional[_Iterable[str]] = ..., fact_type: _Optional[str] = ..., category: _Optional[str] = ..., session_id: _Optional[str] = ..., metadata_tokens: _Optional[_Iterable[str]] = ..., said_at_ms: _Optional[int] = ..., valid_from_ms: _Optional[int] = ..., valid_until_ms: _Optional[int] = ...) -> None: ...

class Filter(_message.Message):
    __slots__ = ("valid_at_ms", "tags", "fact_types", "categories", "session_id", "metadata_tokens", "said_from_ms", "said_to_ms")
    VALID_AT_MS_FIELD_NUMBER: _ClassVar[int]
    TAGS_FIELD_NUMBER: _ClassVar[int]
    FACT_TYPES_FIELD_NUMBER: _ClassVar[int]
    CATEGORIES_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    METADATA_TOKENS_FIELD_NUMBER: _ClassVar[int]
    SAID_FROM_MS_FIELD_NUMBER: _ClassVar[int]
    SAID_TO_MS_FIELD_NUMBER: _ClassVar[int]
    valid_at_ms: int
    tags: _containers.RepeatedScalarFieldContainer[str]
    fact_types: _containers.RepeatedScalarFieldContainer[str]
    categories: _containers.RepeatedScalarFieldContainer[str]
    session_id: str
    metadata_tokens: _containers.RepeatedScalarFieldContainer[str]
    said_from_ms: int
    said_to_ms: int
    def __init__(self, valid_at_ms: _Optional[int] = ..., tags: _Optional[_Iterable[str]] = ..., fact_types: _Optional[_Iterable[str]] = ..., categories: _Optional[_Iterable[str]] = ..., session_id: _Optional[str] = ..., metadata_tokens: _Optional[_Iterable[str]] = ..., said_from_ms: _Optional[int] = ..., said_to_ms: _Optional[int] = ...) -> None: ...

class ScoredId(_message.Message):
    __slots__ = ("id", "score")
    ID_FIELD_NUMBER: _ClassVar[int]
    SCORE_FIELD_NUMBER: _ClassVar[int]
    id: str
    score: float
    def __init__(self, id: _Optional[str] = ..., score: _Optional[float] = ...) -> None: ...

class EntryStamp(_message.Message):
    __slots__ = ("bank_id", "id", "revision")
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    id: str
    revision: int
    def __init__(self, bank_id: _Optional[str] = ..., id: _Optional[str] = ..., revision: _Optional[int] = ...) -> None: ...

class Vector(_message.Message):
    __slots__ = ("values",)
    VALUES_FIELD_NUMBER: _ClassVar[int]
    values: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, values: _Optional[_Iterable[float]] = ...) -> None: ...

class EmbeddingModel(_message.Message):
    __slots__ = ("id", "dimensions", "max_tokens")
    ID_FIELD_NUMBER: _ClassVar[int]
    DIMENSIONS_FIELD_NUMBER: _ClassVar[int]
    MAX_TOKENS_FIELD_NUMBER: _ClassVar[int]
    id: str
    dimensions: int
    max_tokens: int
    def __init__(self, id: _Optional[str] = ..., dimensions: _Optional[int] = ..., max_tokens: _Optional[int] = ...) -> None: ...
