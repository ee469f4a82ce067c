from astrocyte_client.gen.plugin.v1 import index_pb2 as _index_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class EmbeddingPurpose(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    EMBEDDING_PURPOSE_UNSPECIFIED: _ClassVar[EmbeddingPurpose]
    EMBEDDING_PURPOSE_QUERY: _ClassVar[EmbeddingPurpose]
    EMBEDDING_PURPOSE_DOCUMENT: _ClassVar[EmbeddingPurpose]
EMBEDDING_PURPOSE_UNSPECIFIED: EmbeddingPurpose
EMBEDDING_PURPOSE_QUERY: EmbeddingPurpose
EMBEDDING_PURPOSE_DOCUMENT: EmbeddingPurpose

class EmbedderCapabilities(_message.Message):
    __slots__ = ("count_tokens", "token_vectors")
    COUNT_TOKENS_FIELD_NUMBER: _ClassVar[int]
    TOKEN_VECTORS_FIELD_NUMBER: _ClassVar[int]
    count_tokens: bool
    token_vectors: bool
    def __init__(self, count_tokens: bool = ..., token_vectors: bool = ...) -> None: ...

class LoadModelRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class LoadModelResponse(_message.Message):
    __slots__ = ("model",)
    MODEL_FIELD_NUMBER: _ClassVar[int]
    model: _index_pb2.EmbeddingModel
    def __init__(self, model: _Optional[_Union[_index_pb2.EmbeddingModel, _Mapping]] = ...) -> None: ...

class EmbedRequest(_message.Message):
    __slots__ = ("texts", "purpose")
    TEXTS_FIELD_NUMBER: _ClassVar[int]
    PURPOSE_FIELD_NUMBER: _ClassVar[int]
    texts: _containers.RepeatedScalarFieldContainer[str]
    purpose: EmbeddingPurpose
    def __init__(self, texts: _Optional[_Iterable[str]] = ..., purpose: _Optional[_Union[EmbeddingPurpose, str]] = ...) -> None: ...

class EmbedResponse(_message.Message):
    __slots__ = ("vectors", "model_id")
    VECTORS_FIELD_NUMBER: _ClassVar[int]
    MODEL_ID_FIELD_NUMBER: _ClassVar[int]
    vectors: _containers.RepeatedCompositeFieldContainer[_index_pb2.Vector]
    model_id: str
    def __init__(self, vectors: _Optional[_Iterable[_Union[_index_pb2.Vector, _Mapping]]] = ..., model_id: _Optional[str] = ...) -> None: ...

class CountTokensRequest(_message.Message):
    __slots__ = ("texts",)
    TEXTS_FIELD_NUMBER: _ClassVar[int]
    texts: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, texts: _Optional[_Iterable[str]] = ...) -> None: ...

class CountTokensResponse(_message.Message):
    __slots__ = ("counts",)
    COUNTS_FIELD_NUMBER: _ClassVar[int]
    counts: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, counts: _Optional[_Iterable[int]] = ...) -> None: ...

class EmbedTokensRequest(_message.Message):
    __slots__ = ("text",)
    TEXT_FIELD_NUMBER: _ClassVar[int]
    text: str
    def __init__(self, text: _Optional[str] = ...) -> None: ...

class EmbedTokensResponse(_message.Message):
    __slots__ = ("tokens", "pooled", "model_id")
    TOKENS_FIELD_NUMBER: _ClassVar[int]
    POOLED_FIELD_NUMBER: _ClassVar[int]
    MODEL_ID_FIELD_NUMBER: _ClassVar[int]
    tokens: _containers.RepeatedCompositeFieldContainer[TokenVector]
    pooled: _index_pb2.Vector
    model_id: str
    def __init__(self, tokens: _Optional[_Iterable[_Union[TokenVector, _Mapping]]] = ..., pooled: _Optional[_Union[_index_pb2.Vector, _Mapping]] = ..., model_id: _Optional[str] = ...) -> None: ...

class TokenVector(_message.Message):
    __slots__ = ("word", "vector")
    WORD_FIELD_NUMBER: _ClassVar[int]
    VECTOR_FIELD_NUMBER: _ClassVar[int]
    word: str
    vector: _index_pb2.Vector
    def __init__(self, word: _Optional[str] = ..., vector: _Optional[_Union[_index_pb2.Vector, _Mapping]] = ...) -> None: ...
