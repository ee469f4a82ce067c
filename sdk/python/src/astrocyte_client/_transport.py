"""Makes calls, blocking."""

import time
from collections.abc import Generator
from typing import Any

import grpc

from ._call import Call, Fields, split_page
from ._settings import Settings


class Transport:
    def __init__(self, settings: Settings, channel: grpc.Channel) -> None:
        self.settings = settings
        self.channel = channel

    def call(self, method: str, fields: Fields, timeout: float | None) -> Any:  # noqa: ANN401
        call = Call(self.settings, method, fields, timeout)
        send: grpc.UnaryUnaryMultiCallable[bytes, bytes] = self.channel.unary_unary(call.path)
        while True:
            headers = self.settings.headers(self.settings.current_token())
            try:
                return call.read(send(call.request, timeout=call.seconds_left(), metadata=headers))
            except grpc.RpcError as failure:
                time.sleep(call.delay_or_raise(failure))

    def stream(
        self, method: str, fields: Fields, timeout: float | None
    ) -> Generator[Any, None, None]:
        call = Call(self.settings, method, fields, timeout)
        send: grpc.UnaryStreamMultiCallable[bytes, bytes] = self.channel.unary_stream(call.path)
        while True:
            headers = self.settings.headers(self.settings.current_token())
            replies = send(call.request, timeout=call.seconds_left(), metadata=headers)
            try:
                for reply in replies:
                    yield call.read(reply)
                return
            except grpc.RpcError as failure:
                time.sleep(call.delay_or_raise(failure))
            finally:
                replies.cancel()

    def items(
        self, method: str, fields: Fields, timeout: float | None
    ) -> Generator[Any, None, None]:
        request: Fields | None = fields
        while request is not None:
            items, request = split_page(self.call(method, request, timeout), request)
            yield from items
