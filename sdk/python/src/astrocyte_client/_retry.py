"""Which calls are repeated, and after how long."""

import random
import uuid

import grpc
from google.protobuf.message import Message

from .errors import AstrocyteError
from .gen.v1.memory_service_pb2 import BatchRetainRequest, RetainRequest

# Calls named like this only read.
READING_PREFIXES = ("Get", "List", "Query", "Verify")

# Retains have idempotency keys, and only the first feedback counts. Forget is not here: a second
# one could erase what was retained in between, and would miscount.
REPEATABLE_METHODS = frozenset(
    {"Retain", "BatchRetain", "Recall", "Reflect", "StreamReflect", "Feedback", "Diagnose"}
)

# The wait doubles from the first to the longest. Each is cut by up to half at random, so that
# clients which failed together do not return together.
FIRST_BACKOFF_SECONDS = 0.2
MAX_DOUBLINGS = 4


def is_repeatable(method_name: str) -> bool:
    return method_name in REPEATABLE_METHODS or method_name.startswith(READING_PREFIXES)


def add_idempotency_keys(request: Message) -> None:
    """Gives a key to each item that has none, so that every attempt sends the same ones."""
    if isinstance(request, RetainRequest):
        request.idempotency_key = request.idempotency_key or str(uuid.uuid4())
    elif isinstance(request, BatchRetainRequest):
        for item in request.items:
            item.idempotency_key = item.idempotency_key or str(uuid.uuid4())


def seconds_before_retry(error: AstrocyteError, failures: int) -> float | None:
    """None when waiting would not help."""
    if error.retry_delay is not None:
        return error.retry_delay.total_seconds() + random.uniform(0, FIRST_BACKOFF_SECONDS)
    if error.code is not grpc.StatusCode.UNAVAILABLE:
        return None
    longest = FIRST_BACKOFF_SECONDS * (1 << min(failures - 1, MAX_DOUBLINGS))
    return random.uniform(longest / 2, longest)
