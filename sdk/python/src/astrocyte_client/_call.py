"""All of a call that is not input or output, which the sync and asyncio clients share."""

import time
from collections.abc import Mapping
from typing import Any

import grpc
from google.protobuf import descriptor_pool, message_factory

from ._from_wire import from_wire
from ._retry import add_idempotency_keys, is_repeatable, seconds_before_retry
from ._settings import Settings, check_timeout
from ._status import translate_error
from ._to_wire import to_wire

Fields = Mapping[str, object]

# A longer deadline is sent as none. gRPC overflows on `math.inf`, and would fail the call at once.
MAX_DEADLINE_SECONDS = 365 * 24 * 3600


class Call:
    """One request with its deadline, through all its attempts."""

    def __init__(
        self, settings: Settings, method_name: str, fields: Fields, timeout: float | None
    ) -> None:
        method = descriptor_pool.Default().FindMethodByName(method_name)
        request = message_factory.GetMessageClass(method.input_type)()
        to_wire(request, fields)
        add_idempotency_keys(request)
        self.path = f"/{method.containing_service.full_name}/{method.name}"
        self.request = request.SerializeToString()
        self._reply_class = message_factory.GetMessageClass(method.output_type)
        self._max_attempts = settings.max_attempts if is_repeatable(method.name) else 1
        self._failures = 0
        seconds = settings.timeout if timeout is None else check_timeout(timeout)
        self._deadline = time.monotonic() + seconds

    def seconds_left(self) -> float | None:
        seconds = self._deadline - time.monotonic()
        return None if seconds > MAX_DEADLINE_SECONDS else seconds

    def read(self, reply: bytes) -> Any:  # noqa: ANN401 - the method decides the type
        # A stream that began again would repeat what the caller already has.
        self._max_attempts = 1
        return from_wire(self._reply_class.FromString(reply))

    def delay_or_raise(self, failure: grpc.RpcError) -> float:
        """Returns the seconds to wait before the next attempt, or raises if there is to be none."""
        error = translate_error(failure)
        self._failures += 1
        delay = seconds_before_retry(error, self._failures)
        is_spent = self._failures >= self._max_attempts
        if delay is None or is_spent or time.monotonic() + delay >= self._deadline:
            raise error from None
        return delay


def split_page(page: Any, fields: Fields) -> tuple[list[Any], Fields | None]:  # noqa: ANN401
    """A page's items, which are its first list, and the request for the next page if any."""
    values = (getattr(page, name) for name in page.__dataclass_fields__)
    items = next(value for value in values if isinstance(value, list))
    token = page.next_page_token
    return items, {**fields, "page_token": token} if token else None
