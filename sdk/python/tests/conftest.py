"""A gRPC server whose replies a test scripts, and both clients behind one blocking interface."""

import asyncio
import inspect
from collections.abc import Callable, Iterator
from typing import Any

import pytest
from scripted_server import ScriptedServer

from astrocyte_client import AsyncClient, Client

Connect = Callable[..., Client]


class Blocking:
    """Runs an AsyncClient's coroutines and generators to their end, so one test serves both."""

    def __init__(self, target: object, loop: asyncio.AbstractEventLoop) -> None:
        self._target = target
        self._loop = loop

    def __getattr__(self, name: str) -> object:
        member = getattr(self._target, name)
        if not callable(member):
            return Blocking(member, self._loop)
        return lambda *args, **kwargs: self._resolve(member(*args, **kwargs))

    def _resolve(self, result: object) -> object:
        if inspect.isasyncgen(result):
            return self._iterate(result)
        if inspect.iscoroutine(result):
            return self._loop.run_until_complete(result)
        return Blocking(result, self._loop)

    def _iterate(self, generator: Any) -> Iterator[object]:
        try:
            while True:
                yield self._loop.run_until_complete(anext(generator))
        except StopAsyncIteration:
            return
        finally:
            self._loop.run_until_complete(generator.aclose())


@pytest.fixture
def server() -> Iterator[ScriptedServer]:
    scripted = ScriptedServer()
    yield scripted
    scripted.stop()


@pytest.fixture(scope="session")
def loop() -> Iterator[asyncio.AbstractEventLoop]:
    event_loop = asyncio.new_event_loop()
    yield event_loop
    event_loop.close()


@pytest.fixture(params=["sync", "asyncio"])
def connect(
    request: pytest.FixtureRequest, server: ScriptedServer, loop: asyncio.AbstractEventLoop
) -> Iterator[Callable[..., Any]]:
    clients: list[Any] = []

    def open_client(**options: Any) -> Any:
        if request.param == "sync":
            clients.append(Client(server.address, **options))
        else:
            clients.append(Blocking(AsyncClient(server.address, **options), loop))
        return clients[-1]

    yield open_client
    for client in clients:
        client.close()
