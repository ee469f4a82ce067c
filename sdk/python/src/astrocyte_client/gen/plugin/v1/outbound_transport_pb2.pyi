import datetime

from google.protobuf import duration_pb2 as _duration_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class OutboundTransportCapabilities(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class GetTransportRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class GetTransportResponse(_message.Message):
    __slots__ = ("proxy_url", "no_proxy", "proxy_headers", "ca_pem", "headers", "header_hosts", "refresh_after")
    class ProxyHeadersEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    class HeadersEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    PROXY_URL_FIELD_NUMBER: _ClassVar[int]
    NO_PROXY_FIELD_NUMBER: _ClassVar[int]
    PROXY_HEADERS_FIELD_NUMBER: _ClassVar[int]
    CA_PEM_FIELD_NUMBER: _ClassVar[int]
    HEADERS_FIELD_NUMBER: _ClassVar[int]
    HEADER_HOSTS_FIELD_NUMBER: _ClassVar[int]
    REFRESH_AFTER_FIELD_NUMBER: _ClassVar[int]
    proxy_url: str
    no_proxy: _containers.RepeatedScalarFieldContainer[str]
    proxy_headers: _containers.ScalarMap[str, str]
    ca_pem: str
    headers: _containers.ScalarMap[str, str]
    header_hosts: _containers.RepeatedScalarFieldContainer[str]
    refresh_after: _duration_pb2.Duration
    def __init__(self, proxy_url: _Optional[str] = ..., no_proxy: _Optional[_Iterable[str]] = ..., proxy_headers: _Optional[_Mapping[str, str]] = ..., ca_pem: _Optional[str] = ..., headers: _Optional[_Mapping[str, str]] = ..., header_hosts: _Optional[_Iterable[str]] = ..., refresh_after: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ...) -> None: ...
