import datetime

from astrocyte_client.gen.v1 import errors_pb2 as _errors_pb2
from astrocyte_client.gen.v1 import events_pb2 as _events_pb2
from astrocyte_client.gen.v1 import memory_pb2 as _memory_pb2
from google.protobuf import struct_pb2 as _struct_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class RetainRequest(_message.Message):
    __slots__ = ("bank_id", "content", "metadata", "tags", "content_type", "fact_type", "occurred_at", "source", "session_id", "document_id", "importance", "idempotency_key", "time_zone")
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    METADATA_FIELD_NUMBER: _ClassVar[int]
    TAGS_FIELD_NUMBER: _ClassVar[int]
    CONTENT_TYPE_FIELD_NUMBER: _ClassVar[int]
    FACT_TYPE_FIELD_NUMBER: _ClassVar[int]
    OCCURRED_AT_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    DOCUMENT_ID_FIELD_NUMBER: _ClassVar[int]
    IMPORTANCE_FIELD_NUMBER: _ClassVar[int]
    IDEMPOTENCY_KEY_FIELD_NUMBER: _ClassVar[int]
    TIME_ZONE_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    content: str
    metadata: _struct_pb2.Struct
    tags: _containers.RepeatedScalarFieldContainer[str]
    content_type: str
    fact_type: str
    occurred_at: _timestamp_pb2.Timestamp
    source: str
    session_id: str
    document_id: str
    importance: float
    idempotency_key: str
    time_zone: str
    def __init__(self, bank_id: _Optional[str] = ..., content: _Optional[str] = ..., metadata: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., tags: _Optional[_Iterable[str]] = ..., content_type: _Optional[str] = ..., fact_type: _Optional[str] = ..., occurred_at: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., source: _Optional[str] = ..., session_id: _Optional[str] = ..., document_id: _Optional[str] = ..., importance: _Optional[float] = ..., idempotency_key: _Optional[str] = ..., time_zone: _Optional[str] = ...) -> None: ...

class RetainItem(_message.Message):
    __slots__ = ("content", "metadata", "tags", "content_type", "fact_type", "occurred_at", "source", "session_id", "document_id", "importance", "idempotency_key", "time_zone")
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    METADATA_FIELD_NUMBER: _ClassVar[int]
    TAGS_FIELD_NUMBER: _ClassVar[int]
    CONTENT_TYPE_FIELD_NUMBER: _ClassVar[int]
    FACT_TYPE_FIELD_NUMBER: _ClassVar[int]
    OCCURRED_AT_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    DOCUMENT_ID_FIELD_NUMBER: _ClassVar[int]
    IMPORTANCE_FIELD_NUMBER: _ClassVar[int]
    IDEMPOTENCY_KEY_FIELD_NUMBER: _ClassVar[int]
    TIME_ZONE_FIELD_NUMBER: _ClassVar[int]
    content: str
    metadata: _struct_pb2.Struct
    tags: _containers.RepeatedScalarFieldContainer[str]
    content_type: str
    fact_type: str
    occurred_at: _timestamp_pb2.Timestamp
    source: str
    session_id: str
    document_id: str
    importance: float
    idempotency_key: str
    time_zone: str
    def __init__(self, content: _Optional[str] = ..., metadata: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., tags: _Optional[_Iterable[str]] = ..., content_type: _Optional[str] = ..., fact_type: _Optional[str] = ..., occurred_at: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., source: _Optional[str] = ..., session_id: _Optional[str] = ..., document_id: _Optional[str] = ..., importance: _Optional[float] = ..., idempotency_key: _Optional[str] = ..., time_zone: _Optional[str] = ...) -> None: ...

class RetainResponse(_message.Message):
    __slots__ = ("stored", "memory_id", "deduplicated", "degraded", "pii_types", "dropped_metadata_keys", "duplicate_of")
    STORED_FIELD_NUMBER: _ClassVar[int]
    MEMORY_ID_FIELD_NUMBER: _ClassVar[int]
    DEDUPLICATED_FIELD_NUMBER: _ClassVar[int]
    DEGRADED_FIELD_NUMBER: _ClassVar[int]
    PII_TYPES_FIELD_NUMBER: _ClassVar[int]
    DROPPED_METADATA_KEYS_FIELD_NUMBER: _ClassVar[int]
    DUPLICATE_OF_FIELD_NUMBER: _ClassVar[int]
    stored: bool
    memory_id: str
    deduplicated: bool
    degraded: _containers.RepeatedScalarFieldContainer[str]
    pii_types: _containers.RepeatedScalarFieldContainer[str]
    dropped_metadata_keys: _containers.RepeatedScalarFieldContainer[str]
    duplicate_of: str
    def __init__(self, stored: bool = ..., memory_id: _Optional[str] = ..., deduplicated: bool = ..., degraded: _Optional[_Iterable[str]] = ..., pii_types: _Optional[_Iterable[str]] = ..., dropped_metadata_keys: _Optional[_Iterable[str]] = ..., duplicate_of: _Optional[str] = ...) -> None: ...

class BatchRetainRequest(_message.Message):
    __slots__ = ("bank_id", "items")
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    ITEMS_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    items: _containers.RepeatedCompositeFieldContainer[RetainItem]
    def __init__(self, bank_id: _Optional[str] = ..., items: _Optional[_Iterable[_Union[RetainItem, _Mapping]]] = ...) -> None: ...

class BatchRetainResponse(_message.Message):
    __slots__ = ("results",)
    RESULTS_FIELD_NUMBER: _ClassVar[int]
    results: _containers.RepeatedCompositeFieldContainer[RetainResult]
    def __init__(self, results: _Optional[_Iterable[_Union[RetainResult, _Mapping]]] = ...) -> None: ...

class RetainResult(_message.Message):
    __slots__ = ("stored", "memory_id", "deduplicated", "degraded", "error", "pii_types", "dropped_metadata_keys", "duplicate_of")
    STORED_FIELD_NUMBER: _ClassVar[int]
    MEMORY_ID_FIELD_NUMBER: _ClassVar[int]
    DEDUPLICATED_FIELD_NUMBER: _ClassVar[int]
    DEGRADED_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    PII_TYPES_FIELD_NUMBER: _ClassVar[int]
    DROPPED_METADATA_KEYS_FIELD_NUMBER: _ClassVar[int]
    DUPLICATE_OF_FIELD_NUMBER: _ClassVar[int]
    stored: bool
    memory_id: str
    deduplicated: bool
    degraded: _containers.RepeatedScalarFieldContainer[str]
    error: _errors_pb2.ItemError
    pii_types: _containers.RepeatedScalarFieldContainer[str]
    dropped_metadata_keys: _containers.RepeatedScalarFieldContainer[str]
    duplicate_of: str
    def __init__(self, stored: bool = ..., memory_id: _Optional[str] = ..., deduplicated: bool = ..., degraded: _Optional[_Iterable[str]] = ..., error: _Optional[_Union[_errors_pb2.ItemError, _Mapping]] = ..., pii_types: _Optional[_Iterable[str]] = ..., dropped_metadata_keys: _Optional[_Iterable[str]] = ..., duplicate_of: _Optional[str] = ...) -> None: ...

class RecallRequest(_message.Message):
    __slots__ = ("bank_id", "banks", "query", "max_results", "max_tokens", "tags", "fact_types", "categories", "time_range", "metadata_filters", "as_of", "query_reference_date", "effort", "read_only", "explain", "strategy", "bank_weights", "min_results_to_stop", "time_zone", "session_id")
    class BankWeightsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    BANKS_FIELD_NUMBER: _ClassVar[int]
    QUERY_FIELD_NUMBER: _ClassVar[int]
    MAX_RESULTS_FIELD_NUMBER: _ClassVar[int]
    MAX_TOKENS_FIELD_NUMBER: _ClassVar[int]
    TAGS_FIELD_NUMBER: _ClassVar[int]
    FACT_TYPES_FIELD_NUMBER: _ClassVar[int]
    CATEGORIES_FIELD_NUMBER: _ClassVar[int]
    TIME_RANGE_FIELD_NUMBER: _ClassVar[int]
    METADATA_FILTERS_FIELD_NUMBER: _ClassVar[int]
    AS_OF_FIELD_NUMBER: _ClassVar[int]
    QUERY_REFERENCE_DATE_FIELD_NUMBER: _ClassVar[int]
    EFFORT_FIELD_NUMBER: _ClassVar[int]
    READ_ONLY_FIELD_NUMBER: _ClassVar[int]
    EXPLAIN_FIELD_NUMBER: _ClassVar[int]
    STRATEGY_FIELD_NUMBER: _ClassVar[int]
    BANK_WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    MIN_RESULTS_TO_STOP_FIELD_NUMBER: _ClassVar[int]
    TIME_ZONE_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    banks: _containers.RepeatedScalarFieldContainer[str]
    query: str
    max_results: int
    max_tokens: int
    tags: _containers.RepeatedScalarFieldContainer[str]
    fact_types: _containers.RepeatedScalarFieldContainer[str]
    categories: _containers.RepeatedScalarFieldContainer[str]
    time_range: _memory_pb2.TimeRange
    metadata_filters: _struct_pb2.Struct
    as_of: _timestamp_pb2.Timestamp
    query_reference_date: _timestamp_pb2.Timestamp
    effort: str
    read_only: bool
    explain: bool
    strategy: str
    bank_weights: _containers.ScalarMap[str, float]
    min_results_to_stop: int
    time_zone: str
    session_id: str
    def __init__(self, bank_id: _Optional[str] = ..., banks: _Optional[_Iterable[str]] = ..., query: _Optional[str] = ..., max_results: _Optional[int] = ..., max_tokens: _Optional[int] = ..., tags: _Optional[_Iterable[str]] = ..., fact_types: _Optional[_Iterable[str]] = ..., categories: _Optional[_Iterable[str]] = ..., time_range: _Optional[_Union[_memory_pb2.TimeRange, _Mapping]] = ..., metadata_filters: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., as_of: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., query_reference_date: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., effort: _Optional[str] = ..., read_only: bool = ..., explain: bool = ..., strategy: _Optional[str] = ..., bank_weights: _Optional[_Mapping[str, float]] = ..., min_results_to_stop: _Optional[int] = ..., time_zone: _Optional[str] = ..., session_id: _Optional[str] = ...) -> None: ...

class RecallResponse(_message.Message):
    __slots__ = ("hits", "total_available", "truncated", "context", "recall_id", "degraded", "tensions", "trace")
    HITS_FIELD_NUMBER: _ClassVar[int]
    TOTAL_AVAILABLE_FIELD_NUMBER: _ClassVar[int]
    TRUNCATED_FIELD_NUMBER: _ClassVar[int]
    CONTEXT_FIELD_NUMBER: _ClassVar[int]
    RECALL_ID_FIELD_NUMBER: _ClassVar[int]
    DEGRADED_FIELD_NUMBER: _ClassVar[int]
    TENSIONS_FIELD_NUMBER: _ClassVar[int]
    TRACE_FIELD_NUMBER: _ClassVar[int]
    hits: _containers.RepeatedCompositeFieldContainer[_memory_pb2.Hit]
    total_available: int
    truncated: bool
    context: str
    recall_id: str
    degraded: _containers.RepeatedScalarFieldContainer[str]
    tensions: _containers.RepeatedCompositeFieldContainer[_memory_pb2.Tension]
    trace: _memory_pb2.Trace
    def __init__(self, hits: _Optional[_Iterable[_Union[_memory_pb2.Hit, _Mapping]]] = ..., total_available: _Optional[int] = ..., truncated: bool = ..., context: _Optional[str] = ..., recall_id: _Optional[str] = ..., degraded: _Optional[_Iterable[str]] = ..., tensions: _Optional[_Iterable[_Union[_memory_pb2.Tension, _Mapping]]] = ..., trace: _Optional[_Union[_memory_pb2.Trace, _Mapping]] = ...) -> None: ...

class ReflectRequest(_message.Message):
    __slots__ = ("bank_id", "banks", "query", "max_results", "max_tokens", "tags", "fact_types", "categories", "time_range", "metadata_filters", "as_of", "query_reference_date", "effort", "read_only", "explain", "strategy", "bank_weights", "min_results_to_stop", "time_zone", "session_id", "include_sources", "dispositions")
    class BankWeightsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    BANKS_FIELD_NUMBER: _ClassVar[int]
    QUERY_FIELD_NUMBER: _ClassVar[int]
    MAX_RESULTS_FIELD_NUMBER: _ClassVar[int]
    MAX_TOKENS_FIELD_NUMBER: _ClassVar[int]
    TAGS_FIELD_NUMBER: _ClassVar[int]
    FACT_TYPES_FIELD_NUMBER: _ClassVar[int]
    CATEGORIES_FIELD_NUMBER: _ClassVar[int]
    TIME_RANGE_FIELD_NUMBER: _ClassVar[int]
    METADATA_FILTERS_FIELD_NUMBER: _ClassVar[int]
    AS_OF_FIELD_NUMBER: _ClassVar[int]
    QUERY_REFERENCE_DATE_FIELD_NUMBER: _ClassVar[int]
    EFFORT_FIELD_NUMBER: _ClassVar[int]
    READ_ONLY_FIELD_NUMBER: _ClassVar[int]
    EXPLAIN_FIELD_NUMBER: _ClassVar[int]
    STRATEGY_FIELD_NUMBER: _ClassVar[int]
    BANK_WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    MIN_RESULTS_TO_STOP_FIELD_NUMBER: _ClassVar[int]
    TIME_ZONE_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_SOURCES_FIELD_NUMBER: _ClassVar[int]
    DISPOSITIONS_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    banks: _containers.RepeatedScalarFieldContainer[str]
    query: str
    max_results: int
    max_tokens: int
    tags: _containers.RepeatedScalarFieldContainer[str]
    fact_types: _containers.RepeatedScalarFieldContainer[str]
    categories: _containers.RepeatedScalarFieldContainer[str]
    time_range: _memory_pb2.TimeRange
    metadata_filters: _struct_pb2.Struct
    as_of: _timestamp_pb2.Timestamp
    query_reference_date: _timestamp_pb2.Timestamp
    effort: str
    read_only: bool
    explain: bool
    strategy: str
    bank_weights: _containers.ScalarMap[str, float]
    min_results_to_stop: int
    time_zone: str
    session_id: str
    include_sources: bool
    dispositions: Dispositions
    def __init__(self, bank_id: _Optional[str] = ..., banks: _Optional[_Iterable[str]] = ..., query: _Optional[str] = ..., max_results: _Optional[int] = ..., max_tokens: _Optional[int] = ..., tags: _Optional[_Iterable[str]] = ..., fact_types: _Optional[_Iterable[str]] = ..., categories: _Optional[_Iterable[str]] = ..., time_range: _Optional[_Union[_memory_pb2.TimeRange, _Mapping]] = ..., metadata_filters: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., as_of: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., query_reference_date: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., effort: _Optional[str] = ..., read_only: bool = ..., explain: bool = ..., strategy: _Optional[str] = ..., bank_weights: _Optional[_Mapping[str, float]] = ..., min_results_to_stop: _Optional[int] = ..., time_zone: _Optional[str] = ..., session_id: _Optional[str] = ..., include_sources: bool = ..., dispositions: _Optional[_Union[Dispositions, _Mapping]] = ...) -> None: ...

class Dispositions(_message.Message):
    __slots__ = ("skepticism", "literalism", "empathy")
    SKEPTICISM_FIELD_NUMBER: _ClassVar[int]
    LITERALISM_FIELD_NUMBER: _ClassVar[int]
    EMPATHY_FIELD_NUMBER: _ClassVar[int]
    skepticism: int
    literalism: int
    empathy: int
    def __init__(self, skepticism: _Optional[int] = ..., literalism: _Optional[int] = ..., empathy: _Optional[int] = ...) -> None: ...

class ReflectResponse(_message.Message):
    __slots__ = ("answer", "sources", "usage", "answered", "extractive", "truncated", "degraded", "recall_id", "trace")
    ANSWER_FIELD_NUMBER: _ClassVar[int]
    SOURCES_FIELD_NUMBER: _ClassVar[int]
    USAGE_FIELD_NUMBER: _ClassVar[int]
    ANSWERED_FIELD_NUMBER: _ClassVar[int]
    EXTRACTIVE_FIELD_NUMBER: _ClassVar[int]
    TRUNCATED_FIELD_NUMBER: _ClassVar[int]
    DEGRADED_FIELD_NUMBER: _ClassVar[int]
    RECALL_ID_FIELD_NUMBER: _ClassVar[int]
    TRACE_FIELD_NUMBER: _ClassVar[int]
    answer: str
    sources: _containers.RepeatedCompositeFieldContainer[_memory_pb2.Hit]
    usage: Usage
    answered: bool
    extractive: bool
    truncated: bool
    degraded: _containers.RepeatedScalarFieldContainer[str]
    recall_id: str
    trace: _memory_pb2.Trace
    def __init__(self, answer: _Optional[str] = ..., sources: _Optional[_Iterable[_Union[_memory_pb2.Hit, _Mapping]]] = ..., usage: _Optional[_Union[Usage, _Mapping]] = ..., answered: bool = ..., extractive: bool = ..., truncated: bool = ..., degraded: _Optional[_Iterable[str]] = ..., recall_id: _Optional[str] = ..., trace: _Optional[_Union[_memory_pb2.Trace, _Mapping]] = ...) -> None: ...

class Usage(_message.Message):
    __slots__ = ("input_tokens", "output_tokens", "estimated")
    INPUT_TOKENS_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_TOKENS_FIELD_NUMBER: _ClassVar[int]
    ESTIMATED_FIELD_NUMBER: _ClassVar[int]
    input_tokens: int
    output_tokens: int
    estimated: bool
    def __init__(self, input_tokens: _Optional[int] = ..., output_tokens: _Optional[int] = ..., estimated: bool = ...) -> None: ...

class StreamReflectResponse(_message.Message):
    __slots__ = ("delta", "result")
    DELTA_FIELD_NUMBER: _ClassVar[int]
    RESULT_FIELD_NUMBER: _ClassVar[int]
    delta: str
    result: ReflectResponse
    def __init__(self, delta: _Optional[str] = ..., result: _Optional[_Union[ReflectResponse, _Mapping]] = ...) -> None: ...

class ForgetRequest(_message.Message):
    __slots__ = ("bank_id", "memory_ids", "tags", "document_id", "before_date", "scope", "reason", "session_id")
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    MEMORY_IDS_FIELD_NUMBER: _ClassVar[int]
    TAGS_FIELD_NUMBER: _ClassVar[int]
    DOCUMENT_ID_FIELD_NUMBER: _ClassVar[int]
    BEFORE_DATE_FIELD_NUMBER: _ClassVar[int]
    SCOPE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    memory_ids: _containers.RepeatedScalarFieldContainer[str]
    tags: _containers.RepeatedScalarFieldContainer[str]
    document_id: str
    before_date: _timestamp_pb2.Timestamp
    scope: str
    reason: str
    session_id: str
    def __init__(self, bank_id: _Optional[str] = ..., memory_ids: _Optional[_Iterable[str]] = ..., tags: _Optional[_Iterable[str]] = ..., document_id: _Optional[str] = ..., before_date: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., scope: _Optional[str] = ..., reason: _Optional[str] = ..., session_id: _Optional[str] = ...) -> None: ...

class ForgetResponse(_message.Message):
    __slots__ = ("deleted_count", "degraded")
    DELETED_COUNT_FIELD_NUMBER: _ClassVar[int]
    DEGRADED_FIELD_NUMBER: _ClassVar[int]
    deleted_count: int
    degraded: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, deleted_count: _Optional[int] = ..., degraded: _Optional[_Iterable[str]] = ...) -> None: ...

class FeedbackRequest(_message.Message):
    __slots__ = ("bank_id", "recall_id", "helpful_ids", "unhelpful_ids", "response")
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    RECALL_ID_FIELD_NUMBER: _ClassVar[int]
    HELPFUL_IDS_FIELD_NUMBER: _ClassVar[int]
    UNHELPFUL_IDS_FIELD_NUMBER: _ClassVar[int]
    RESPONSE_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    recall_id: str
    helpful_ids: _containers.RepeatedScalarFieldContainer[str]
    unhelpful_ids: _containers.RepeatedScalarFieldContainer[str]
    response: str
    def __init__(self, bank_id: _Optional[str] = ..., recall_id: _Optional[str] = ..., helpful_ids: _Optional[_Iterable[str]] = ..., unhelpful_ids: _Optional[_Iterable[str]] = ..., response: _Optional[str] = ...) -> None: ...

class FeedbackResponse(_message.Message):
    __slots__ = ("strengthened", "weakened")
    STRENGTHENED_FIELD_NUMBER: _ClassVar[int]
    WEAKENED_FIELD_NUMBER: _ClassVar[int]
    strengthened: int
    weakened: int
    def __init__(self, strengthened: _Optional[int] = ..., weakened: _Optional[int] = ...) -> None: ...

class GetMemoryRequest(_message.Message):
    __slots__ = ("bank_id", "memory_id", "as_of")
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    MEMORY_ID_FIELD_NUMBER: _ClassVar[int]
    AS_OF_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    memory_id: str
    as_of: _timestamp_pb2.Timestamp
    def __init__(self, bank_id: _Optional[str] = ..., memory_id: _Optional[str] = ..., as_of: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class GetNeighbourhoodRequest(_message.Message):
    __slots__ = ("bank_id", "memory_id", "depth", "max_results", "as_of")
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    MEMORY_ID_FIELD_NUMBER: _ClassVar[int]
    DEPTH_FIELD_NUMBER: _ClassVar[int]
    MAX_RESULTS_FIELD_NUMBER: _ClassVar[int]
    AS_OF_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    memory_id: str
    depth: int
    max_results: int
    as_of: _timestamp_pb2.Timestamp
    def __init__(self, bank_id: _Optional[str] = ..., memory_id: _Optional[str] = ..., depth: _Optional[int] = ..., max_results: _Optional[int] = ..., as_of: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class GetNeighbourhoodResponse(_message.Message):
    __slots__ = ("memory", "neighbours", "truncated")
    MEMORY_FIELD_NUMBER: _ClassVar[int]
    NEIGHBOURS_FIELD_NUMBER: _ClassVar[int]
    TRUNCATED_FIELD_NUMBER: _ClassVar[int]
    memory: _memory_pb2.Memory
    neighbours: _containers.RepeatedCompositeFieldContainer[Neighbour]
    truncated: bool
    def __init__(self, memory: _Optional[_Union[_memory_pb2.Memory, _Mapping]] = ..., neighbours: _Optional[_Iterable[_Union[Neighbour, _Mapping]]] = ..., truncated: bool = ...) -> None: ...

class Neighbour(_message.Message):
    __slots__ = ("memory", "depth", "strength")
    MEMORY_FIELD_NUMBER: _ClassVar[int]
    DEPTH_FIELD_NUMBER: _ClassVar[int]
    STRENGTH_FIELD_NUMBER: _ClassVar[int]
    memory: _memory_pb2.Memory
    depth: int
    strength: float
    def __init__(self, memory: _Optional[_Union[_memory_pb2.Memory, _Mapping]] = ..., depth: _Optional[int] = ..., strength: _Optional[float] = ...) -> None: ...

class UpdateMemoryRequest(_message.Message):
    __slots__ = ("bank_id", "memory_id", "content", "metadata", "tags", "clear_tags", "fact_type", "occurred_at", "importance", "source", "time_zone")
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    MEMORY_ID_FIELD_NUMBER: _ClassVar[int]
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    METADATA_FIELD_NUMBER: _ClassVar[int]
    TAGS_FIELD_NUMBER: _ClassVar[int]
    CLEAR_TAGS_FIELD_NUMBER: _ClassVar[int]
    FACT_TYPE_FIELD_NUMBER: _ClassVar[int]
    OCCURRED_AT_FIELD_NUMBER: _ClassVar[int]
    IMPORTANCE_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    TIME_ZONE_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    memory_id: str
    content: str
    metadata: _struct_pb2.Struct
    tags: _containers.RepeatedScalarFieldContainer[str]
    clear_tags: bool
    fact_type: str
    occurred_at: _timestamp_pb2.Timestamp
    importance: float
    source: str
    time_zone: str
    def __init__(self, bank_id: _Optional[str] = ..., memory_id: _Optional[str] = ..., content: _Optional[str] = ..., metadata: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., tags: _Optional[_Iterable[str]] = ..., clear_tags: bool = ..., fact_type: _Optional[str] = ..., occurred_at: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., importance: _Optional[float] = ..., source: _Optional[str] = ..., time_zone: _Optional[str] = ...) -> None: ...

class ListMemoriesRequest(_message.Message):
    __slots__ = ("bank_id", "tags", "fact_types", "categories", "time_range", "metadata_filters", "as_of", "session_id", "document_id", "page_size", "page_token")
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    TAGS_FIELD_NUMBER: _ClassVar[int]
    FACT_TYPES_FIELD_NUMBER: _ClassVar[int]
    CATEGORIES_FIELD_NUMBER: _ClassVar[int]
    TIME_RANGE_FIELD_NUMBER: _ClassVar[int]
    METADATA_FILTERS_FIELD_NUMBER: _ClassVar[int]
    AS_OF_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    DOCUMENT_ID_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    tags: _containers.RepeatedScalarFieldContainer[str]
    fact_types: _containers.RepeatedScalarFieldContainer[str]
    categories: _containers.RepeatedScalarFieldContainer[str]
    time_range: _memory_pb2.TimeRange
    metadata_filters: _struct_pb2.Struct
    as_of: _timestamp_pb2.Timestamp
    session_id: str
    document_id: str
    page_size: int
    page_token: str
    def __init__(self, bank_id: _Optional[str] = ..., tags: _Optional[_Iterable[str]] = ..., fact_types: _Optional[_Iterable[str]] = ..., categories: _Optional[_Iterable[str]] = ..., time_range: _Optional[_Union[_memory_pb2.TimeRange, _Mapping]] = ..., metadata_filters: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., as_of: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., session_id: _Optional[str] = ..., document_id: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListMemoriesResponse(_message.Message):
    __slots__ = ("memories", "next_page_token")
    MEMORIES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    memories: _containers.RepeatedCompositeFieldContainer[_memory_pb2.Memory]
    next_page_token: str
    def __init__(self, memories: _Optional[_Iterable[_Union[_memory_pb2.Memory, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class ListMemoryVersionsRequest(_message.Message):
    __slots__ = ("bank_id", "memory_id", "page_size", "page_token")
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    MEMORY_ID_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    memory_id: str
    page_size: int
    page_token: str
    def __init__(self, bank_id: _Optional[str] = ..., memory_id: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListMemoryVersionsResponse(_message.Message):
    __slots__ = ("versions", "next_page_token")
    VERSIONS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    versions: _containers.RepeatedCompositeFieldContainer[_memory_pb2.Memory]
    next_page_token: str
    def __init__(self, versions: _Optional[_Iterable[_Union[_memory_pb2.Memory, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...
