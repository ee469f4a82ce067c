from google.protobuf import struct_pb2 as _struct_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ProviderHealth(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    PROVIDER_HEALTH_UNSPECIFIED: _ClassVar[ProviderHealth]
    PROVIDER_HEALTH_SERVING: _ClassVar[ProviderHealth]
    PROVIDER_HEALTH_NOT_SERVING: _ClassVar[ProviderHealth]
    PROVIDER_HEALTH_UNCHECKED: _ClassVar[ProviderHealth]
PROVIDER_HEALTH_UNSPECIFIED: ProviderHealth
PROVIDER_HEALTH_SERVING: ProviderHealth
PROVIDER_HEALTH_NOT_SERVING: ProviderHealth
PROVIDER_HEALTH_UNCHECKED: ProviderHealth

class Provider(_message.Message):
    __slots__ = ("kind", "name", "version", "address", "protocol_version", "capabilities", "health", "problem", "required", "instance")
    KIND_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    ADDRESS_FIELD_NUMBER: _ClassVar[int]
    PROTOCOL_VERSION_FIELD_NUMBER: _ClassVar[int]
    CAPABILITIES_FIELD_NUMBER: _ClassVar[int]
    HEALTH_FIELD_NUMBER: _ClassVar[int]
    PROBLEM_FIELD_NUMBER: _ClassVar[int]
    REQUIRED_FIELD_NUMBER: _ClassVar[int]
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    kind: str
    name: str
    version: str
    address: str
    protocol_version: int
    capabilities: _struct_pb2.Struct
    health: ProviderHealth
    problem: str
    required: bool
    instance: str
    def __init__(self, kind: _Optional[str] = ..., name: _Optional[str] = ..., version: _Optional[str] = ..., address: _Optional[str] = ..., protocol_version: _Optional[int] = ..., capabilities: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., health: _Optional[_Union[ProviderHealth, str]] = ..., problem: _Optional[str] = ..., required: bool = ..., instance: _Optional[str] = ...) -> None: ...

class ListProvidersRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ListProvidersResponse(_message.Message):
    __slots__ = ("providers",)
    PROVIDERS_FIELD_NUMBER: _ClassVar[int]
    providers: _containers.RepeatedCompositeFieldContainer[Provider]
    def __init__(self, providers: _Optional[_Iterable[_Union[Provider, _Mapping]]] = ...) -> None: ...
