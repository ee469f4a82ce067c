"""What a plugin offers, with the handshake and the health service that follow from it."""

from collections.abc import Callable
from importlib import import_module
from typing import Literal, get_args

import grpc
from google.protobuf.message import Message
from grpc_health.v1 import health_pb2, health_pb2_grpc

from ..gen.plugin.v1 import provider_plugin_pb2_grpc
from ..gen.plugin.v1.provider_plugin_pb2 import DescribeRequest, DescribeResponse, Limits

PROTOCOL_VERSION = 1

# What the protocol takes a `max_request_bytes` of 0 to mean.
DEFAULT_REQUEST_BYTES = 4 * 1024 * 1024

Kind = Literal[
    "embedder",
    "llm",
    "reranker",
    "vector_store",
    "document_store",
    "graph_store",
    "engine",
    "export_sink",
    "access_policy",
    "outbound_transport",
]


class Plugin:
    """One process's providers.

    `is_healthy` is asked at each health check. The host splits its work to fit `max_batch_items`
    and `max_request_bytes`, where 0 means 256 items and 4 MiB.
    """

    def __init__(
        self,
        name: str,
        version: str,
        *,
        max_batch_items: int = 0,
        max_request_bytes: int = 0,
        is_healthy: Callable[[], bool] = lambda: True,
    ) -> None:
        self.name = name
        self.max_request_bytes = max_request_bytes or DEFAULT_REQUEST_BYTES
        self._is_healthy = is_healthy
        self._registrations: list[Callable[[grpc.Server], None]] = []
        self._description = DescribeResponse(
            protocol_version=PROTOCOL_VERSION,
            name=name,
            version=version,
            limits=Limits(max_batch_items=max_batch_items, max_request_bytes=max_request_bytes),
        )

    def add(self, kind: Kind, servicer: object, capabilities: Message | None = None) -> None:
        """Offers a provider: for `engine`, an `EngineServiceServicer` and `EngineCapabilities`.

        The servicer's methods are called from many threads at once.
        """
        if kind not in get_args(Kind):
            raise ValueError(f"{kind!r} is not one of the kinds: {', '.join(get_args(Kind))}")
        if self._description.HasField(kind):
            raise ValueError(f"the plugin already has a provider of kind {kind}")
        module = import_module(f"..gen.plugin.v1.{kind}_pb2_grpc", __package__)
        base_name = f"{kind.title().replace('_', '')}ServiceServicer"
        if not isinstance(servicer, getattr(module, base_name)):
            raise TypeError(f"a provider of kind {kind} must be an instance of {base_name}")

        declared = getattr(self._description, kind)
        declared.CopyFrom(type(declared)() if capabilities is None else capabilities)
        declared.SetInParent()
        register = getattr(module, f"add_{base_name}_to_server")
        self._registrations.append(lambda server: register(servicer, server))

    def register(self, server: grpc.Server) -> None:
        """Adds the providers, the handshake and health to a server that has not started."""
        if not self._registrations:
            raise ValueError("the plugin has no provider: call its add() first")
        for register in self._registrations:
            register(server)
        handshake = _Handshake(self._description)
        provider_plugin_pb2_grpc.add_ProviderPluginServicer_to_server(handshake, server)
        health_pb2_grpc.add_HealthServicer_to_server(_Health(self._is_healthy), server)


class _Handshake(provider_plugin_pb2_grpc.ProviderPluginServicer):
    def __init__(self, description: DescribeResponse) -> None:
        self._description = description

    def Describe(self, request: DescribeRequest, context: grpc.ServicerContext) -> DescribeResponse:
        # With one version to offer, the answer is the same whether or not the host speaks it.
        return self._description


class _Health(health_pb2_grpc.HealthServicer):
    def __init__(self, is_healthy: Callable[[], bool]) -> None:
        self._is_healthy = is_healthy

    def Check(
        self, request: health_pb2.HealthCheckRequest, context: grpc.ServicerContext
    ) -> health_pb2.HealthCheckResponse:
        if request.service:
            context.abort(grpc.StatusCode.NOT_FOUND, "only the empty service name has a status")
        return health_pb2.HealthCheckResponse(
            status="SERVING" if self._is_healthy() else "NOT_SERVING"
        )
