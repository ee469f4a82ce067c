import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path
from typing import Any, get_args

import grpc
import length_plugin
import pytest
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse

from astrocyte_client.gen.plugin.v1.engine_pb2 import EngineCapabilities
from astrocyte_client.gen.plugin.v1.engine_pb2_grpc import EngineServiceServicer
from astrocyte_client.gen.plugin.v1.provider_plugin_pb2 import DescribeRequest, DescribeResponse
from astrocyte_client.gen.plugin.v1.provider_plugin_pb2_grpc import ProviderPluginStub
from astrocyte_client.gen.plugin.v1.reranker_pb2 import RerankRequest
from astrocyte_client.gen.plugin.v1.reranker_pb2_grpc import RerankerServiceStub
from astrocyte_client.plugin import Kind, Plugin, start_plugin

ANY_PORT = "127.0.0.1:0"

Serve = Callable[[Plugin, str], grpc.Channel]


def reranker(**options: Any) -> Plugin:
    plugin = Plugin("length", "1.0", **options)
    plugin.add("reranker", length_plugin.LengthReranker())
    return plugin


@pytest.fixture
def serve() -> Iterator[Serve]:
    with ExitStack() as cleanup:

        def start(plugin: Plugin, address: str) -> grpc.Channel:
            server = start_plugin(plugin, address)
            cleanup.callback(server.stop)
            return cleanup.enter_context(grpc.insecure_channel(server.address))

        yield start


def test_the_handshake_declares_what_was_added(serve: Serve) -> None:
    plugin = reranker(max_batch_items=8)
    plugin.add("engine", EngineServiceServicer(), EngineCapabilities(forget=True))
    handshake = ProviderPluginStub(serve(plugin, ANY_PORT))
    assert handshake.Describe(DescribeRequest(protocol_versions=[2, 1])) == DescribeResponse(
        protocol_version=1,
        name="length",
        version="1.0",
        limits={"max_batch_items": 8},
        reranker={},
        engine={"forget": True},
    )


def test_every_kind_of_the_protocol_can_be_served(serve: Serve) -> None:
    plugin = Plugin("all", "1.0")
    for kind in get_args(Kind):
        module = import_module(f"astrocyte_client.gen.plugin.v1.{kind}_pb2_grpc")
        [servicer] = (each for name, each in vars(module).items() if name.endswith("Servicer"))
        plugin.add(kind, servicer())
    described = ProviderPluginStub(serve(plugin, ANY_PORT)).Describe(DescribeRequest())
    assert len(described.ListFields()) == len(DescribeResponse.DESCRIPTOR.fields)


def test_health_follows_the_plugin(serve: Serve) -> None:
    ready = threading.Event()
    check = serve(reranker(is_healthy=ready.is_set), ANY_PORT).unary_unary(
        "/grpc.health.v1.Health/Check",
        HealthCheckRequest.SerializeToString,
        HealthCheckResponse.FromString,
    )
    assert check(HealthCheckRequest()).status == HealthCheckResponse.NOT_SERVING
    ready.set()
    assert check(HealthCheckRequest()).status == HealthCheckResponse.SERVING


def test_requests_up_to_the_declared_size_are_read(serve: Serve) -> None:
    stub = RerankerServiceStub(serve(reranker(max_request_bytes=6_000_000), ANY_PORT))
    assert stub.Rerank(RerankRequest(texts=["x" * 5_000_000])).scores == [5_000_000]
    with pytest.raises(grpc.RpcError, match="RESOURCE_EXHAUSTED"):
        stub.Rerank(RerankRequest(texts=["x" * 6_000_000]))


def test_a_socket_is_replaced_only_if_stale(serve: Serve, tmp_path: Path) -> None:
    address = f"unix:{tmp_path}/socket"
    with socket.socket(socket.AF_UNIX) as stale:
        stale.bind(f"{tmp_path}/socket")
    stub = RerankerServiceStub(serve(reranker(), address))
    with pytest.raises(OSError, match="another process does"):
        start_plugin(reranker(), address)
    assert stub.Rerank(RerankRequest(texts=["abc"])).scores == [3]


def test_a_port_in_use_is_refused() -> None:
    first = start_plugin(reranker(), ANY_PORT)
    with pytest.raises(OSError, match=f"cannot listen on {first.address}"):
        start_plugin(reranker(), first.address)
    first.stop()


def test_mistakes_are_named() -> None:
    with pytest.raises(ValueError, match="already has"):
        reranker().add("reranker", length_plugin.LengthReranker())
    with pytest.raises(TypeError, match="EmbedderServiceServicer"):
        reranker().add("embedder", length_plugin.LengthReranker())
    with pytest.raises(ValueError, match="no provider"):
        start_plugin(Plugin("empty", "1.0"), ANY_PORT)
    with pytest.raises(ValueError, match="host:port or unix:PATH"):
        start_plugin(reranker(), "50051")


@pytest.mark.parametrize("receiver", ["the process", "a worker thread"])
def test_sigterm_lets_a_running_call_finish(receiver: str) -> None:
    command = [sys.executable, length_plugin.__file__, ANY_PORT]
    with ExitStack() as cleanup:
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        cleanup.callback(process.kill)
        assert process.stdout is not None
        address = process.stdout.readline().decode().split()[-1]
        stub = RerankerServiceStub(cleanup.enter_context(grpc.insecure_channel(address)))
        held = stub.Rerank.future(RerankRequest(query="hold", texts=["abc"]))
        assert process.stdout.readline() == b"holding\n"

        if receiver == "the process":
            process.terminate()
        else:
            stub.Rerank(RerankRequest(query="signal this thread"))
        give_up_at = time.monotonic() + 60
        with pytest.raises(grpc.RpcError):
            while time.monotonic() < give_up_at:
                stub.Rerank(RerankRequest())
        process.communicate(b"\n", timeout=30)
        assert (held.result().scores, process.returncode) == ([3], 0)
