import datetime

from astrocyte_client.gen.v1 import memory_pb2 as _memory_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class BankHealth(_message.Message):
    __slots__ = ("bank_id", "score", "status", "issues", "metrics", "assessed_at", "noisy_agent", "trend")
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    SCORE_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    ISSUES_FIELD_NUMBER: _ClassVar[int]
    METRICS_FIELD_NUMBER: _ClassVar[int]
    ASSESSED_AT_FIELD_NUMBER: _ClassVar[int]
    NOISY_AGENT_FIELD_NUMBER: _ClassVar[int]
    TREND_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    score: float
    status: str
    issues: _containers.RepeatedCompositeFieldContainer[HealthIssue]
    metrics: HealthMetrics
    assessed_at: _timestamp_pb2.Timestamp
    noisy_agent: NoisyAgent
    trend: _containers.RepeatedCompositeFieldContainer[QualityDataPoint]
    def __init__(self, bank_id: _Optional[str] = ..., score: _Optional[float] = ..., status: _Optional[str] = ..., issues: _Optional[_Iterable[_Union[HealthIssue, _Mapping]]] = ..., metrics: _Optional[_Union[HealthMetrics, _Mapping]] = ..., assessed_at: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., noisy_agent: _Optional[_Union[NoisyAgent, _Mapping]] = ..., trend: _Optional[_Iterable[_Union[QualityDataPoint, _Mapping]]] = ...) -> None: ...

class HealthMetrics(_message.Message):
    __slots__ = ("recall_hit_rate", "avg_recall_score", "retain_rate", "dedup_rate", "avg_content_length", "recall_to_retain_ratio", "reflect_success_rate", "memory_count", "entity_count", "staleness")
    RECALL_HIT_RATE_FIELD_NUMBER: _ClassVar[int]
    AVG_RECALL_SCORE_FIELD_NUMBER: _ClassVar[int]
    RETAIN_RATE_FIELD_NUMBER: _ClassVar[int]
    DEDUP_RATE_FIELD_NUMBER: _ClassVar[int]
    AVG_CONTENT_LENGTH_FIELD_NUMBER: _ClassVar[int]
    RECALL_TO_RETAIN_RATIO_FIELD_NUMBER: _ClassVar[int]
    REFLECT_SUCCESS_RATE_FIELD_NUMBER: _ClassVar[int]
    MEMORY_COUNT_FIELD_NUMBER: _ClassVar[int]
    ENTITY_COUNT_FIELD_NUMBER: _ClassVar[int]
    STALENESS_FIELD_NUMBER: _ClassVar[int]
    recall_hit_rate: float
    avg_recall_score: float
    retain_rate: float
    dedup_rate: float
    avg_content_length: float
    recall_to_retain_ratio: float
    reflect_success_rate: float
    memory_count: int
    entity_count: int
    staleness: float
    def __init__(self, recall_hit_rate: _Optional[float] = ..., avg_recall_score: _Optional[float] = ..., retain_rate: _Optional[float] = ..., dedup_rate: _Optional[float] = ..., avg_content_length: _Optional[float] = ..., recall_to_retain_ratio: _Optional[float] = ..., reflect_success_rate: _Optional[float] = ..., memory_count: _Optional[int] = ..., entity_count: _Optional[int] = ..., staleness: _Optional[float] = ...) -> None: ...

class HealthIssue(_message.Message):
    __slots__ = ("severity", "code", "message", "recommendation")
    SEVERITY_FIELD_NUMBER: _ClassVar[int]
    CODE_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    RECOMMENDATION_FIELD_NUMBER: _ClassVar[int]
    severity: str
    code: str
    message: str
    recommendation: str
    def __init__(self, severity: _Optional[str] = ..., code: _Optional[str] = ..., message: _Optional[str] = ..., recommendation: _Optional[str] = ...) -> None: ...

class NoisyAgent(_message.Message):
    __slots__ = ("action", "signals", "detected_at", "ends_at")
    ACTION_FIELD_NUMBER: _ClassVar[int]
    SIGNALS_FIELD_NUMBER: _ClassVar[int]
    DETECTED_AT_FIELD_NUMBER: _ClassVar[int]
    ENDS_AT_FIELD_NUMBER: _ClassVar[int]
    action: str
    signals: _containers.RepeatedScalarFieldContainer[str]
    detected_at: _timestamp_pb2.Timestamp
    ends_at: _timestamp_pb2.Timestamp
    def __init__(self, action: _Optional[str] = ..., signals: _Optional[_Iterable[str]] = ..., detected_at: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., ends_at: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class GetBankHealthRequest(_message.Message):
    __slots__ = ("bank_id", "fresh", "trend_days")
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    FRESH_FIELD_NUMBER: _ClassVar[int]
    TREND_DAYS_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    fresh: bool
    trend_days: int
    def __init__(self, bank_id: _Optional[str] = ..., fresh: bool = ..., trend_days: _Optional[int] = ...) -> None: ...

class GetBankHealthResponse(_message.Message):
    __slots__ = ("health",)
    HEALTH_FIELD_NUMBER: _ClassVar[int]
    health: BankHealth
    def __init__(self, health: _Optional[_Union[BankHealth, _Mapping]] = ...) -> None: ...

class ListBankHealthRequest(_message.Message):
    __slots__ = ("page_size", "page_token", "fresh", "trend_days")
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    FRESH_FIELD_NUMBER: _ClassVar[int]
    TREND_DAYS_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    fresh: bool
    trend_days: int
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ..., fresh: bool = ..., trend_days: _Optional[int] = ...) -> None: ...

class ListBankHealthResponse(_message.Message):
    __slots__ = ("banks", "next_page_token")
    BANKS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    banks: _containers.RepeatedCompositeFieldContainer[BankHealth]
    next_page_token: str
    def __init__(self, banks: _Optional[_Iterable[_Union[BankHealth, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class GetUtilizationReportRequest(_message.Message):
    __slots__ = ("bank_id", "fresh")
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    FRESH_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    fresh: bool
    def __init__(self, bank_id: _Optional[str] = ..., fresh: bool = ...) -> None: ...

class GetUtilizationReportResponse(_message.Message):
    __slots__ = ("report",)
    REPORT_FIELD_NUMBER: _ClassVar[int]
    report: UtilizationReport
    def __init__(self, report: _Optional[_Union[UtilizationReport, _Mapping]] = ...) -> None: ...

class UtilizationReport(_message.Message):
    __slots__ = ("bank_id", "total_memories", "active_memories", "stale_memories", "never_recalled", "orphaned_entities", "top_recalled", "fact_type_distribution", "tag_distribution", "storage_estimate_bytes", "period")
    class FactTypeDistributionEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: int
        def __init__(self, key: _Optional[str] = ..., value: _Optional[int] = ...) -> None: ...
    class TagDistributionEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: int
        def __init__(self, key: _Optional[str] = ..., value: _Optional[int] = ...) -> None: ...
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    TOTAL_MEMORIES_FIELD_NUMBER: _ClassVar[int]
    ACTIVE_MEMORIES_FIELD_NUMBER: _ClassVar[int]
    STALE_MEMORIES_FIELD_NUMBER: _ClassVar[int]
    NEVER_RECALLED_FIELD_NUMBER: _ClassVar[int]
    ORPHANED_ENTITIES_FIELD_NUMBER: _ClassVar[int]
    TOP_RECALLED_FIELD_NUMBER: _ClassVar[int]
    FACT_TYPE_DISTRIBUTION_FIELD_NUMBER: _ClassVar[int]
    TAG_DISTRIBUTION_FIELD_NUMBER: _ClassVar[int]
    STORAGE_ESTIMATE_BYTES_FIELD_NUMBER: _ClassVar[int]
    PERIOD_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    total_memories: int
    active_memories: int
    stale_memories: int
    never_recalled: int
    orphaned_entities: int
    top_recalled: _containers.RepeatedCompositeFieldContainer[MemoryUsage]
    fact_type_distribution: _containers.ScalarMap[str, int]
    tag_distribution: _containers.ScalarMap[str, int]
    storage_estimate_bytes: float
    period: _memory_pb2.TimeRange
    def __init__(self, bank_id: _Optional[str] = ..., total_memories: _Optional[int] = ..., active_memories: _Optional[int] = ..., stale_memories: _Optional[int] = ..., never_recalled: _Optional[int] = ..., orphaned_entities: _Optional[int] = ..., top_recalled: _Optional[_Iterable[_Union[MemoryUsage, _Mapping]]] = ..., fact_type_distribution: _Optional[_Mapping[str, int]] = ..., tag_distribution: _Optional[_Mapping[str, int]] = ..., storage_estimate_bytes: _Optional[float] = ..., period: _Optional[_Union[_memory_pb2.TimeRange, _Mapping]] = ...) -> None: ...

class MemoryUsage(_message.Message):
    __slots__ = ("memory_id", "text", "recall_count", "last_recalled_at")
    MEMORY_ID_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    RECALL_COUNT_FIELD_NUMBER: _ClassVar[int]
    LAST_RECALLED_AT_FIELD_NUMBER: _ClassVar[int]
    memory_id: str
    text: str
    recall_count: int
    last_recalled_at: _timestamp_pb2.Timestamp
    def __init__(self, memory_id: _Optional[str] = ..., text: _Optional[str] = ..., recall_count: _Optional[int] = ..., last_recalled_at: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class GetQualityTrendsRequest(_message.Message):
    __slots__ = ("bank_id", "period_days", "granularity")
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    PERIOD_DAYS_FIELD_NUMBER: _ClassVar[int]
    GRANULARITY_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    period_days: int
    granularity: str
    def __init__(self, bank_id: _Optional[str] = ..., period_days: _Optional[int] = ..., granularity: _Optional[str] = ...) -> None: ...

class GetQualityTrendsResponse(_message.Message):
    __slots__ = ("bank_id", "data_points")
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    DATA_POINTS_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    data_points: _containers.RepeatedCompositeFieldContainer[QualityDataPoint]
    def __init__(self, bank_id: _Optional[str] = ..., data_points: _Optional[_Iterable[_Union[QualityDataPoint, _Mapping]]] = ...) -> None: ...

class QualityDataPoint(_message.Message):
    __slots__ = ("date", "start_time", "retain_count", "recall_count", "reflect_count", "recall_hit_rate", "avg_recall_score", "dedup_rate", "reflect_success_rate")
    DATE_FIELD_NUMBER: _ClassVar[int]
    START_TIME_FIELD_NUMBER: _ClassVar[int]
    RETAIN_COUNT_FIELD_NUMBER: _ClassVar[int]
    RECALL_COUNT_FIELD_NUMBER: _ClassVar[int]
    REFLECT_COUNT_FIELD_NUMBER: _ClassVar[int]
    RECALL_HIT_RATE_FIELD_NUMBER: _ClassVar[int]
    AVG_RECALL_SCORE_FIELD_NUMBER: _ClassVar[int]
    DEDUP_RATE_FIELD_NUMBER: _ClassVar[int]
    REFLECT_SUCCESS_RATE_FIELD_NUMBER: _ClassVar[int]
    date: str
    start_time: _timestamp_pb2.Timestamp
    retain_count: int
    recall_count: int
    reflect_count: int
    recall_hit_rate: float
    avg_recall_score: float
    dedup_rate: float
    reflect_success_rate: float
    def __init__(self, date: _Optional[str] = ..., start_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., retain_count: _Optional[int] = ..., recall_count: _Optional[int] = ..., reflect_count: _Optional[int] = ..., recall_hit_rate: _Optional[float] = ..., avg_recall_score: _Optional[float] = ..., dedup_rate: _Optional[float] = ..., reflect_success_rate: _Optional[float] = ...) -> None: ...

class ResumeBankRequest(_message.Message):
    __slots__ = ("bank_id", "reason")
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    reason: str
    def __init__(self, bank_id: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class ResumeBankResponse(_message.Message):
    __slots__ = ("ended",)
    ENDED_FIELD_NUMBER: _ClassVar[int]
    ended: NoisyAgent
    def __init__(self, ended: _Optional[_Union[NoisyAgent, _Mapping]] = ...) -> None: ...
