"""Makes calls with asyncio."""

import asyncio
import inspect
from collections.abc import AsyncGenerator
from typing import Any

import grpc

from ._call import Call, Fields, split_page
from ._channel import Endpoint
from ._settings import Headers, Settings


class LazyChannel:
    """A channel belongs to the event loop that opens it, so that is left to the first call."""

    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint
        self._channel: grpc.aio.Channel | None = None

    def get(self) -> grpc.aio.Channel:
        if self._channel is None:
            self._channel = self._endpoint.open_async()
        return self._channel


class AsyncTransport:
    def __init__(self, settings: Settings, channel: LazyChannel) -> None:
        self.settings = settings
        self.channel = channel

    async def call(self, method: str, fields: Fields, timeout: float | None) -> Any:  # noqa: ANN401
        call = Call(self.settings, method, fields, timeout)
        send: grpc.aio.UnaryUnaryMultiCallable[bytes, bytes]
        send = self.channel.get().unary_unary(call.path)
        while True:
            headers = await self._headers()
            try:
                reply = await send(call.request, timeout=call.seconds_left(), metadata=headers)
                return call.read(reply)
            except grpc.RpcError as failure:
                await asyncio.sleep(call.delay_or_raise(failure))

    async def stream(
        self, method: str, fields: Fields, timeout: float | None
    ) -> AsyncGenerator[Any, None]:
        call = Call(self.settings, method, fields, timeout)
        send: grpc.aio.UnaryStreamMultiCallable[bytes, bytes]
        send = self.channel.get().unary_stream(call.path)
        while True:
            headers = await self._headers()
            replies = send(call.request, timeout=call.seconds_left(), metadata=headers)
            try:
                async for reply in replies:
                    yield call.read(reply)
                return
            except grpc.RpcError as failure:
                await asyncio.sleep(call.delay_or_raise(failure))
            finally:
                replies.cancel()

    async def items(
        self, method: str, fields: Fields, timeout: float | None
    ) -> AsyncGenerator[Any, None]:
        request: Fields | None = fields
        while request is not None:
            items, request = split_page(await self.call(method, request, timeout), request)
            for item in items:
                yield item

    async def _headers(self) -> Headers:
        token = self.settings.current_token()
        return self.settings.headers(await token if inspect.isawaitable(token) else token)
