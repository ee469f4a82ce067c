import datetime

from astrocyte_client.gen.v1 import analytics_pb2 as _analytics_pb2
from astrocyte_client.gen.v1 import api_keys_pb2 as _api_keys_pb2
from astrocyte_client.gen.v1 import archives_pb2 as _archives_pb2
from astrocyte_client.gen.v1 import audit_pb2 as _audit_pb2
from astrocyte_client.gen.v1 import banks_pb2 as _banks_pb2
from astrocyte_client.gen.v1 import derivation_pb2 as _derivation_pb2
from astrocyte_client.gen.v1 import events_pb2 as _events_pb2
from astrocyte_client.gen.v1 import grants_pb2 as _grants_pb2
from astrocyte_client.gen.v1 import holds_pb2 as _holds_pb2
from astrocyte_client.gen.v1 import jobs_pb2 as _jobs_pb2
from astrocyte_client.gen.v1 import lifecycle_pb2 as _lifecycle_pb2
from astrocyte_client.gen.v1 import providers_pb2 as _providers_pb2
from google.protobuf import duration_pb2 as _duration_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ReindexRequest(_message.Message):
    __slots__ = ("indexes", "bank_id")
    INDEXES_FIELD_NUMBER: _ClassVar[int]
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    indexes: _containers.RepeatedScalarFieldContainer[str]
    bank_id: str
    def __init__(self, indexes: _Optional[_Iterable[str]] = ..., bank_id: _Optional[str] = ...) -> None: ...

class ReindexResponse(_message.Message):
    __slots__ = ("indexes",)
    INDEXES_FIELD_NUMBER: _ClassVar[int]
    indexes: _containers.RepeatedCompositeFieldContainer[IndexProgress]
    def __init__(self, indexes: _Optional[_Iterable[_Union[IndexProgress, _Mapping]]] = ...) -> None: ...

class IndexProgress(_message.Message):
    __slots__ = ("index", "total", "done", "queueing")
    INDEX_FIELD_NUMBER: _ClassVar[int]
    TOTAL_FIELD_NUMBER: _ClassVar[int]
    DONE_FIELD_NUMBER: _ClassVar[int]
    QUEUEING_FIELD_NUMBER: _ClassVar[int]
    index: str
    total: int
    done: int
    queueing: bool
    def __init__(self, index: _Optional[str] = ..., total: _Optional[int] = ..., done: _Optional[int] = ..., queueing: bool = ...) -> None: ...

class DiagnoseRequest(_message.Message):
    __slots__ = ("skip_drift",)
    SKIP_DRIFT_FIELD_NUMBER: _ClassVar[int]
    skip_drift: bool
    def __init__(self, skip_drift: bool = ...) -> None: ...

class DiagnoseResponse(_message.Message):
    __slots__ = ("checks", "healthy")
    CHECKS_FIELD_NUMBER: _ClassVar[int]
    HEALTHY_FIELD_NUMBER: _ClassVar[int]
    checks: _containers.RepeatedCompositeFieldContainer[DependencyCheck]
    healthy: bool
    def __init__(self, checks: _Optional[_Iterable[_Union[DependencyCheck, _Mapping]]] = ..., healthy: bool = ...) -> None: ...

class DependencyCheck(_message.Message):
    __slots__ = ("name", "ok", "detail", "problem", "remedy", "latency", "pending_tasks", "drift")
    NAME_FIELD_NUMBER: _ClassVar[int]
    OK_FIELD_NUMBER: _ClassVar[int]
    DETAIL_FIELD_NUMBER: _ClassVar[int]
    PROBLEM_FIELD_NUMBER: _ClassVar[int]
    REMEDY_FIELD_NUMBER: _ClassVar[int]
    LATENCY_FIELD_NUMBER: _ClassVar[int]
    PENDING_TASKS_FIELD_NUMBER: _ClassVar[int]
    DRIFT_FIELD_NUMBER: _ClassVar[int]
    name: str
    ok: bool
    detail: str
    problem: str
    remedy: str
    latency: _duration_pb2.Duration
    pending_tasks: int
    drift: Drift
    def __init__(self, name: _Optional[str] = ..., ok: bool = ..., detail: _Optional[str] = ..., problem: _Optional[str] = ..., remedy: _Optional[str] = ..., latency: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ..., pending_tasks: _Optional[int] = ..., drift: _Optional[_Union[Drift, _Mapping]] = ...) -> None: ...

class Drift(_message.Message):
    __slots__ = ("missing", "stale", "extra")
    MISSING_FIELD_NUMBER: _ClassVar[int]
    STALE_FIELD_NUMBER: _ClassVar[int]
    EXTRA_FIELD_NUMBER: _ClassVar[int]
    missing: int
    stale: int
    extra: int
    def __init__(self, missing: _Optional[int] = ..., stale: _Optional[int] = ..., extra: _Optional[int] = ...) -> None: ...
