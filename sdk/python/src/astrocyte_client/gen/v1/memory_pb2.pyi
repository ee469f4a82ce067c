import datetime

from google.protobuf import struct_pb2 as _struct_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Memory(_message.Message):
    __slots__ = ("memory_id", "bank_id", "text", "metadata", "tags", "content_type", "fact_type", "category", "occurred_at", "retained_at", "source", "session_id", "document_id", "importance", "recall_count", "version", "time_zone", "dates", "derived_from", "links", "priority")
    MEMORY_ID_FIELD_NUMBER: _ClassVar[int]
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    METADATA_FIELD_NUMBER: _ClassVar[int]
    TAGS_FIELD_NUMBER: _ClassVar[int]
    CONTENT_TYPE_FIELD_NUMBER: _ClassVar[int]
    FACT_TYPE_FIELD_NUMBER: _ClassVar[int]
    CATEGORY_FIELD_NUMBER: _ClassVar[int]
    OCCURRED_AT_FIELD_NUMBER: _ClassVar[int]
    RETAINED_AT_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    DOCUMENT_ID_FIELD_NUMBER: _ClassVar[int]
    IMPORTANCE_FIELD_NUMBER: _ClassVar[int]
    RECALL_COUNT_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    TIME_ZONE_FIELD_NUMBER: _ClassVar[int]
    DATES_FIELD_NUMBER: _ClassVar[int]
    DERIVED_FROM_FIELD_NUMBER: _ClassVar[int]
    LINKS_FIELD_NUMBER: _ClassVar[int]
    PRIORITY_FIELD_NUMBER: _ClassVar[int]
    memory_id: str
    bank_id: str
    text: str
    metadata: _struct_pb2.Struct
    tags: _containers.RepeatedScalarFieldContainer[str]
    content_type: str
    fact_type: str
    category: str
    occurred_at: _timestamp_pb2.Timestamp
    retained_at: _timestamp_pb2.Timestamp
    source: str
    session_id: str
    document_id: str
    importance: float
    recall_count: int
    version: int
    time_zone: str
    dates: _containers.RepeatedCompositeFieldContainer[DateMention]
    derived_from: _containers.RepeatedScalarFieldContainer[str]
    links: _containers.RepeatedCompositeFieldContainer[Link]
    priority: float
    def __init__(self, memory_id: _Optional[str] = ..., bank_id: _Optional[str] = ..., text: _Optional[str] = ..., metadata: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., tags: _Optional[_Iterable[str]] = ..., content_type: _Optional[str] = ..., fact_type: _Optional[str] = ..., category: _Optional[str] = ..., occurred_at: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., retained_at: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., source: _Optional[str] = ..., session_id: _Optional[str] = ..., document_id: _Optional[str] = ..., importance: _Optional[float] = ..., recall_count: _Optional[int] = ..., version: _Optional[int] = ..., time_zone: _Optional[str] = ..., dates: _Optional[_Iterable[_Union[DateMention, _Mapping]]] = ..., derived_from: _Optional[_Iterable[str]] = ..., links: _Optional[_Iterable[_Union[Link, _Mapping]]] = ..., priority: _Optional[float] = ...) -> None: ...

class Link(_message.Message):
    __slots__ = ("memory_id", "weight", "co_occurrences", "updated_at", "reasons")
    MEMORY_ID_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    CO_OCCURRENCES_FIELD_NUMBER: _ClassVar[int]
    UPDATED_AT_FIELD_NUMBER: _ClassVar[int]
    REASONS_FIELD_NUMBER: _ClassVar[int]
    memory_id: str
    weight: float
    co_occurrences: int
    updated_at: _timestamp_pb2.Timestamp
    reasons: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, memory_id: _Optional[str] = ..., weight: _Optional[float] = ..., co_occurrences: _Optional[int] = ..., updated_at: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., reasons: _Optional[_Iterable[str]] = ...) -> None: ...

class DateMention(_message.Message):
    __slots__ = ("phrase", "first_day", "last_day")
    PHRASE_FIELD_NUMBER: _ClassVar[int]
    FIRST_DAY_FIELD_NUMBER: _ClassVar[int]
    LAST_DAY_FIELD_NUMBER: _ClassVar[int]
    phrase: str
    first_day: str
    last_day: str
    def __init__(self, phrase: _Optional[str] = ..., first_day: _Optional[str] = ..., last_day: _Optional[str] = ...) -> None: ...

class Hit(_message.Message):
    __slots__ = ("memory_id", "bank_id", "text", "score", "metadata", "tags", "fact_type", "category", "occurred_at", "retained_at", "recall_count", "source", "session_id", "document_id", "time_zone", "dates", "partial", "citation", "explanation", "derived_from")
    MEMORY_ID_FIELD_NUMBER: _ClassVar[int]
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    SCORE_FIELD_NUMBER: _ClassVar[int]
    METADATA_FIELD_NUMBER: _ClassVar[int]
    TAGS_FIELD_NUMBER: _ClassVar[int]
    FACT_TYPE_FIELD_NUMBER: _ClassVar[int]
    CATEGORY_FIELD_NUMBER: _ClassVar[int]
    OCCURRED_AT_FIELD_NUMBER: _ClassVar[int]
    RETAINED_AT_FIELD_NUMBER: _ClassVar[int]
    RECALL_COUNT_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    DOCUMENT_ID_FIELD_NUMBER: _ClassVar[int]
    TIME_ZONE_FIELD_NUMBER: _ClassVar[int]
    DATES_FIELD_NUMBER: _ClassVar[int]
    PARTIAL_FIELD_NUMBER: _ClassVar[int]
    CITATION_FIELD_NUMBER: _ClassVar[int]
    EXPLANATION_FIELD_NUMBER: _ClassVar[int]
    DERIVED_FROM_FIELD_NUMBER: _ClassVar[int]
    memory_id: str
    bank_id: str
    text: str
    score: float
    metadata: _struct_pb2.Struct
    tags: _containers.RepeatedScalarFieldContainer[str]
    fact_type: str
    category: str
    occurred_at: _timestamp_pb2.Timestamp
    retained_at: _timestamp_pb2.Timestamp
    recall_count: int
    source: str
    session_id: str
    document_id: str
    time_zone: str
    dates: _containers.RepeatedCompositeFieldContainer[DateMention]
    partial: bool
    citation: int
    explanation: Explanation
    derived_from: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, memory_id: _Optional[str] = ..., bank_id: _Optional[str] = ..., text: _Optional[str] = ..., score: _Optional[float] = ..., metadata: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., tags: _Optional[_Iterable[str]] = ..., fact_type: _Optional[str] = ..., category: _Optional[str] = ..., occurred_at: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., retained_at: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., recall_count: _Optional[int] = ..., source: _Optional[str] = ..., session_id: _Optional[str] = ..., document_id: _Optional[str] = ..., time_zone: _Optional[str] = ..., dates: _Optional[_Iterable[_Union[DateMention, _Mapping]]] = ..., partial: bool = ..., citation: _Optional[int] = ..., explanation: _Optional[_Union[Explanation, _Mapping]] = ..., derived_from: _Optional[_Iterable[str]] = ...) -> None: ...

class Explanation(_message.Message):
    __slots__ = ("arms", "signals", "relevance", "path")
    ARMS_FIELD_NUMBER: _ClassVar[int]
    SIGNALS_FIELD_NUMBER: _ClassVar[int]
    RELEVANCE_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    arms: _containers.RepeatedScalarFieldContainer[str]
    signals: _containers.RepeatedCompositeFieldContainer[Signal]
    relevance: float
    path: LinkPath
    def __init__(self, arms: _Optional[_Iterable[str]] = ..., signals: _Optional[_Iterable[_Union[Signal, _Mapping]]] = ..., relevance: _Optional[float] = ..., path: _Optional[_Union[LinkPath, _Mapping]] = ...) -> None: ...

class LinkPath(_message.Message):
    __slots__ = ("memory_ids", "strength")
    MEMORY_IDS_FIELD_NUMBER: _ClassVar[int]
    STRENGTH_FIELD_NUMBER: _ClassVar[int]
    memory_ids: _containers.RepeatedScalarFieldContainer[str]
    strength: float
    def __init__(self, memory_ids: _Optional[_Iterable[str]] = ..., strength: _Optional[float] = ...) -> None: ...

class Signal(_message.Message):
    __slots__ = ("name", "value", "weight")
    NAME_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    name: str
    value: float
    weight: float
    def __init__(self, name: _Optional[str] = ..., value: _Optional[float] = ..., weight: _Optional[float] = ...) -> None: ...

class TimeRange(_message.Message):
    __slots__ = ("start", "end")
    START_FIELD_NUMBER: _ClassVar[int]
    END_FIELD_NUMBER: _ClassVar[int]
    start: _timestamp_pb2.Timestamp
    end: _timestamp_pb2.Timestamp
    def __init__(self, start: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., end: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class Tension(_message.Message):
    __slots__ = ("newer_memory_id", "older_memory_id")
    NEWER_MEMORY_ID_FIELD_NUMBER: _ClassVar[int]
    OLDER_MEMORY_ID_FIELD_NUMBER: _ClassVar[int]
    newer_memory_id: str
    older_memory_id: str
    def __init__(self, newer_memory_id: _Optional[str] = ..., older_memory_id: _Optional[str] = ...) -> None: ...

class Trace(_message.Message):
    __slots__ = ("strategies_used", "total_candidates", "latency_ms", "stages")
    STRATEGIES_USED_FIELD_NUMBER: _ClassVar[int]
    TOTAL_CANDIDATES_FIELD_NUMBER: _ClassVar[int]
    LATENCY_MS_FIELD_NUMBER: _ClassVar[int]
    STAGES_FIELD_NUMBER: _ClassVar[int]
    strategies_used: _containers.RepeatedScalarFieldContainer[str]
    total_candidates: int
    latency_ms: float
    stages: _containers.RepeatedCompositeFieldContainer[Stage]
    def __init__(self, strategies_used: _Optional[_Iterable[str]] = ..., total_candidates: _Optional[int] = ..., latency_ms: _Optional[float] = ..., stages: _Optional[_Iterable[_Union[Stage, _Mapping]]] = ...) -> None: ...

class Stage(_message.Message):
    __slots__ = ("name", "bank_id", "duration_ms", "candidates", "problem")
    NAME_FIELD_NUMBER: _ClassVar[int]
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    DURATION_MS_FIELD_NUMBER: _ClassVar[int]
    CANDIDATES_FIELD_NUMBER: _ClassVar[int]
    PROBLEM_FIELD_NUMBER: _ClassVar[int]
    name: str
    bank_id: str
    duration_ms: float
    candidates: int
    problem: str
    def __init__(self, name: _Optional[str] = ..., bank_id: _Optional[str] = ..., duration_ms: _Optional[float] = ..., candidates: _Optional[int] = ..., problem: _Optional[str] = ...) -> None: ...
