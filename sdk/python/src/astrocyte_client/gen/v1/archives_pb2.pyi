from astrocyte_client.gen.v1 import errors_pb2 as _errors_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ExportBankRequest(_message.Message):
    __slots__ = ("bank_id", "include_embeddings")
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_EMBEDDINGS_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    include_embeddings: bool
    def __init__(self, bank_id: _Optional[str] = ..., include_embeddings: bool = ...) -> None: ...

class ExportBankResponse(_message.Message):
    __slots__ = ("lines", "exported_count", "total_count")
    LINES_FIELD_NUMBER: _ClassVar[int]
    EXPORTED_COUNT_FIELD_NUMBER: _ClassVar[int]
    TOTAL_COUNT_FIELD_NUMBER: _ClassVar[int]
    lines: _containers.RepeatedScalarFieldContainer[str]
    exported_count: int
    total_count: int
    def __init__(self, lines: _Optional[_Iterable[str]] = ..., exported_count: _Optional[int] = ..., total_count: _Optional[int] = ...) -> None: ...

class ImportBankRequest(_message.Message):
    __slots__ = ("bank_id", "header", "lines", "first_line", "on_conflict", "import_id", "total_lines")
    BANK_ID_FIELD_NUMBER: _ClassVar[int]
    HEADER_FIELD_NUMBER: _ClassVar[int]
    LINES_FIELD_NUMBER: _ClassVar[int]
    FIRST_LINE_FIELD_NUMBER: _ClassVar[int]
    ON_CONFLICT_FIELD_NUMBER: _ClassVar[int]
    IMPORT_ID_FIELD_NUMBER: _ClassVar[int]
    TOTAL_LINES_FIELD_NUMBER: _ClassVar[int]
    bank_id: str
    header: str
    lines: _containers.RepeatedScalarFieldContainer[str]
    first_line: int
    on_conflict: str
    import_id: str
    total_lines: int
    def __init__(self, bank_id: _Optional[str] = ..., header: _Optional[str] = ..., lines: _Optional[_Iterable[str]] = ..., first_line: _Optional[int] = ..., on_conflict: _Optional[str] = ..., import_id: _Optional[str] = ..., total_lines: _Optional[int] = ...) -> None: ...

class ImportBankResponse(_message.Message):
    __slots__ = ("imported_count", "skipped_count", "overwritten_count", "redacted_count", "reused_embedding_count", "errors", "stopped", "incomplete", "degraded")
    IMPORTED_COUNT_FIELD_NUMBER: _ClassVar[int]
    SKIPPED_COUNT_FIELD_NUMBER: _ClassVar[int]
    OVERWRITTEN_COUNT_FIELD_NUMBER: _ClassVar[int]
    REDACTED_COUNT_FIELD_NUMBER: _ClassVar[int]
    REUSED_EMBEDDING_COUNT_FIELD_NUMBER: _ClassVar[int]
    ERRORS_FIELD_NUMBER: _ClassVar[int]
    STOPPED_FIELD_NUMBER: _ClassVar[int]
    INCOMPLETE_FIELD_NUMBER: _ClassVar[int]
    DEGRADED_FIELD_NUMBER: _ClassVar[int]
    imported_count: int
    skipped_count: int
    overwritten_count: int
    redacted_count: int
    reused_embedding_count: int
    errors: _containers.RepeatedCompositeFieldContainer[LineError]
    stopped: LineError
    incomplete: str
    degraded: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, imported_count: _Optional[int] = ..., skipped_count: _Optional[int] = ..., overwritten_count: _Optional[int] = ..., redacted_count: _Optional[int] = ..., reused_embedding_count: _Optional[int] = ..., errors: _Optional[_Iterable[_Union[LineError, _Mapping]]] = ..., stopped: _Optional[_Union[LineError, _Mapping]] = ..., incomplete: _Optional[str] = ..., degraded: _Optional[_Iterable[str]] = ...) -> None: ...

class LineError(_message.Message):
    __slots__ = ("line", "error")
    LINE_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    line: int
    error: _errors_pb2.ItemError
    def __init__(self, line: _Optional[int] = ..., error: _Optional[_Union[_errors_pb2.ItemError, _Mapping]] = ...) -> None: ...

class BackupRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class BackupResponse(_message.Message):
    __slots__ = ("data", "total_bytes", "sha256")
    DATA_FIELD_NUMBER: _ClassVar[int]
    TOTAL_BYTES_FIELD_NUMBER: _ClassVar[int]
    SHA256_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    total_bytes: int
    sha256: str
    def __init__(self, data: _Optional[bytes] = ..., total_bytes: _Optional[int] = ..., sha256: _Optional[str] = ...) -> None: ...
