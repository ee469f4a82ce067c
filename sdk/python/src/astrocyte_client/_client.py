"""The two clients. Their methods, one for each RPC, are generated."""

import copy
from collections.abc import Awaitable, Callable

from ._async_transport import AsyncTransport, LazyChannel
from ._channel import Endpoint, Tls
from ._settings import DEFAULT_MAX_ATTEMPTS, DEFAULT_TIMEOUT_SECONDS, Settings
from ._transport import Transport
from .gen.calls import AdminCalls, AsyncAdminCalls, AsyncMemoryCalls, MemoryCalls


class Client(MemoryCalls):
    """A blocking client, which threads can share. The operator's calls are under `admin`.

    Args:
        address: `host:port`, or an http or https URL.
        tls: Turns on TLS and, with a certificate, mTLS.
        token: A bearer token, or a function that is asked for one before each attempt.
        api_key: In place of a token.
        on_behalf_of: A principal. Calls may then do only what both it and the caller may.
        allow_insecure_credentials: Sends a token or key beyond loopback without TLS.
        timeout: Seconds for each call, retries included. `math.inf` sets no deadline.
        max_attempts: For a call that is safe to repeat. 1 turns retries off.
    """

    def __init__(
        self,
        address: str,
        *,
        tls: Tls | None = None,
        token: str | Callable[[], str] | None = None,
        api_key: str | None = None,
        on_behalf_of: str | None = None,
        allow_insecure_credentials: bool = False,
        timeout: float = DEFAULT_TIMEOUT_SECONDS,
        max_attempts: int = DEFAULT_MAX_ATTEMPTS,
    ) -> None:
        settings = Settings(
            endpoint=Endpoint(address, tls),
            token=token,
            api_key=api_key,
            on_behalf_of=on_behalf_of,
            allow_insecure_credentials=allow_insecure_credentials,
            timeout=timeout,
            max_attempts=max_attempts,
        )
        super().__init__(Transport(settings, settings.endpoint.open()))

    @property
    def admin(self) -> AdminCalls:
        return AdminCalls(self._transport)

    def on_behalf_of(self, principal: str) -> "Client":
        """A client that acts for `principal`. It shares this connection, so close only one."""
        other = copy.copy(self)
        settings = self._transport.settings.acting_for(principal)
        other._transport = Transport(settings, self._transport.channel)
        return other

    def close(self) -> None:
        """Ends the connection, and cancels calls that are running."""
        self._transport.channel.close()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


class AsyncClient(AsyncMemoryCalls):
    """`Client` for asyncio, on one event loop. Its `token` function may be a coroutine."""

    def __init__(
        self,
        address: str,
        *,
        tls: Tls | None = None,
        token: str | Callable[[], str | Awaitable[str]] | None = None,
        api_key: str | None = None,
        on_behalf_of: str | None = None,
        allow_insecure_credentials: bool = False,
        timeout: float = DEFAULT_TIMEOUT_SECONDS,
        max_attempts: int = DEFAULT_MAX_ATTEMPTS,
    ) -> None:
        settings = Settings(
            endpoint=Endpoint(address, tls),
            token=token,
            api_key=api_key,
            on_behalf_of=on_behalf_of,
            allow_insecure_credentials=allow_insecure_credentials,
            timeout=timeout,
            max_attempts=max_attempts,
        )
        super().__init__(AsyncTransport(settings, LazyChannel(settings.endpoint)))

    @property
    def admin(self) -> AsyncAdminCalls:
        return AsyncAdminCalls(self._transport)

    def on_behalf_of(self, principal: str) -> "AsyncClient":
        """A client that acts for `principal`. It shares this connection, so close only one."""
        other = copy.copy(self)
        settings = self._transport.settings.acting_for(principal)
        other._transport = AsyncTransport(settings, self._transport.channel)
        return other

    async def close(self) -> None:
        """Ends the connection, and cancels calls that are running."""
        await self._transport.channel.get().close(None)

    async def __aenter__(self) -> "AsyncClient":
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()
