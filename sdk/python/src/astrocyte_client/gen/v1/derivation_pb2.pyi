import datetime

from google.protobuf import timestamp_pb2 as _timestamp_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Derivation(_message.Message):
    __slots__ = ("bank_id", "memory_id", "kind", "state", "attempts", "problem", "next_attempt_at")
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    MEMORY_ID_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    ATTEMPTS_FIELD_NUMBER: _ClassVar[int]
    PROBLEM_FIELD_NUMBER: _ClassVar[int]
    NEXT_ATTEMPT_AT_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    memory_id: str
    kind: str
    state: str
    attempts: int
    problem: str
    next_attempt_at: _timestamp_pb2.Timestamp
    def __init__(self, bank_id: _Optional[str] = ..., memory_id: _Optional[str] = ..., kind: _Optional[str] = ..., state: _Optional[str] = ..., attempts: _Optional[int] = ..., problem: _Optional[str] = ..., next_attempt_at: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class ListDerivationsRequest(_message.Message):
    __slots__ = ("bank_id", "failed_only", "page_size", "page_token")
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    FAILED_ONLY_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    failed_only: bool
    page_size: int
    page_token: str
    def __init__(self, bank_id: _Optional[str] = ..., failed_only: bool = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListDerivationsResponse(_message.Message):
    __slots__ = ("derivations", "next_page_token")
    DERIVATIONS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    derivations: _containers.RepeatedCompositeFieldContainer[Derivation]
    next_page_token: str
    def __init__(self, derivations: _Optional[_Iterable[_Union[Derivation, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class RetryDerivationsRequest(_message.Message):
    __slots__ = ("bank_id",)
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    def __init__(self, bank_id: _Optional[str] = ...) -> None: ...

class RetryDerivationsResponse(_message.Message):
    __slots__ = ("retried_count",)
    RETRIED_COUNT_FIELD_NUMBER: _ClassVar[int]
    retried_count: int
    def __init__(self, retried_count: _Optional[int] = ...) -> None: ...

class QueueDerivationsRequest(_message.Message):
    __slots__ = ("bank_id",)
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    def __init__(self, bank_id: _Optional[str] = ...) -> None: ...

class QueueDerivationsResponse(_message.Message):
    __slots__ = ("queued_count",)
    QUEUED_COUNT_FIELD_NUMBER: _ClassVar[int]
    queued_count: int
    def __init__(self, queued_count: _Optional[int] = ...) -> None: ...

class LlmUsage(_message.Message):
    __slots__ = ("day", "bank_id", "purpose", "calls", "input_tokens", "output_tokens", "dropped_count")
    DAY_FIELD_NUMBER: _ClassVar[int]
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    PURPOSE_FIELD_NUMBER: _ClassVar[int]
    CALLS_FIELD_NUMBER: _ClassVar[int]
    INPUT_TOKENS_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_TOKENS_FIELD_NUMBER: _ClassVar[int]
    DROPPED_COUNT_FIELD_NUMBER: _ClassVar[int]
    day: str
    bank_id: str
    purpose: str
    calls: int
    input_tokens: int
    output_tokens: int
    dropped_count: int
    def __init__(self, day: _Optional[str] = ..., bank_id: _Optional[str] = ..., purpose: _Optional[str] = ..., calls: _Optional[int] = ..., input_tokens: _Optional[int] = ..., output_tokens: _Optional[int] = ..., dropped_count: _Optional[int] = ...) -> None: ...

class ListLlmUsageRequest(_message.Message):
    __slots__ = ("bank_id", "days", "page_size", "page_token")
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    DAYS_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    days: int
    page_size: int
    page_token: str
    def __init__(self, bank_id: _Optional[str] = ..., days: _Optional[int] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListLlmUsageResponse(_message.Message):
    __slots__ = ("usage", "next_page_token")
    USAGE_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    usage: _containers.RepeatedCompositeFieldContainer[LlmUsage]
    next_page_token: str
    def __init__(self, usage: _Optional[_Iterable[_Union[LlmUsage, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...
