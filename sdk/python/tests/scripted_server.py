"""A real gRPC server that records requests and injects faults."""

import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import timedelta

import grpc
from google.protobuf.message import Message
from google.rpc.status_pb2 import Status

from astrocyte_client.gen.v1.errors_pb2 import ErrorDetail


@dataclass
class Fault:
    code: grpc.StatusCode
    detail: ErrorDetail | None = None


class Stall:
    """Holds the call until the client leaves."""


@dataclass
class Received:
    body: bytes
    headers: dict[str, str | bytes]
    seconds_left: float
    ended: threading.Event
    arrived_at: float = field(default_factory=time.monotonic)


Step = Message | Fault | Stall

UNAVAILABLE = Fault(grpc.StatusCode.UNAVAILABLE)


def rate_limited(seconds: float) -> Fault:
    detail = ErrorDetail(reason="ERROR_REASON_RATE_LIMITED", retry_delay=timedelta(seconds=seconds))
    return Fault(grpc.StatusCode.RESOURCE_EXHAUSTED, detail)


class ScriptedServer(grpc.GenericRpcHandler):
    def __init__(self) -> None:
        self.received: list[Received] = []
        self._script: list[Step | list[Step]] = []
        self._server = grpc.server(ThreadPoolExecutor(4), handlers=[self])
        self.address = f"127.0.0.1:{self._server.add_insecure_port('127.0.0.1:0')}"
        self._server.start()

    def answer(self, *calls: Step | list[Step]) -> None:
        """What the next calls get, with a list for a stream. Later ones get an empty reply."""
        self._script.extend(calls)

    def stop(self) -> None:
        self._server.stop(None).wait()

    def service(self, details: grpc.HandlerCallDetails) -> "grpc.RpcMethodHandler[bytes, bytes]":
        # On the wire, a unary reply is a stream of one.
        return grpc.unary_stream_rpc_method_handler(self._handle)

    def _handle(self, body: bytes, context: grpc.ServicerContext) -> Iterator[bytes]:
        ended = threading.Event()
        context.add_callback(ended.set)
        headers = {key: value for key, value in context.invocation_metadata()}
        self.received.append(Received(body, headers, context.time_remaining(), ended))
        if not self._script:
            yield b""
            return
        steps = self._script.pop(0)
        for step in steps if isinstance(steps, list) else [steps]:
            if isinstance(step, Fault):
                _fail(context, step)
            elif isinstance(step, Stall):
                ended.wait()
            else:
                yield step.SerializeToString()


def _fail(context: grpc.ServicerContext, fault: Fault) -> None:
    if fault.detail is not None:
        status = Status()
        status.details.add().Pack(fault.detail)
        context.set_trailing_metadata((("grpc-status-details-bin", status.SerializeToString()),))
    context.abort(fault.code, "scripted")
