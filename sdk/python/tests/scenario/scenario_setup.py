"""What the two scenario programs share. test/sdk/python.test.ts runs them against a real server."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta, timezone

from astrocyte_client import AstrocyteError, ErrorReason, Tls, models

ADDRESS = os.environ["ASTROCYTE_ADDRESS"]
TLS = Tls(
    ca_file=os.environ["ASTROCYTE_CA_FILE"],
    cert_file=os.environ["ASTROCYTE_CERT_FILE"],
    key_file=os.environ["ASTROCYTE_KEY_FILE"],
)

MOVE = "Ada moved to Ghent yesterday."
METADATA = {"team": "core", "floor": 3, "keys": ["a", None]}
SAID_AT = datetime(2021, 3, 10, 23, 30, tzinfo=timezone(timedelta(hours=-8)))
QUESTION = "Where did Ada move to?"
BATCH = [
    models.RetainItem(content="Ada moved her desk to the window.", tags=["office"]),
    models.RetainItem(content=""),
    models.RetainItem(content="Ben repairs pumps.", tags=["office"]),
]

# Shorter than the limited bank's retry delay, which would otherwise be waited out.
IMPATIENT_SECONDS = 10


def check_batch(batch: models.BatchRetainResponse) -> None:
    assert [result.stored for result in batch.results] == [True, False, True], batch
    error = batch.results[1].error
    assert error and error.detail and error.detail.reason is ErrorReason.INVALID_FIELD, error


def check_recall(recall: models.RecallResponse, memory_id: str) -> None:
    [hit] = recall.hits
    assert (hit.memory_id, hit.metadata, hit.occurred_at) == (memory_id, METADATA, SAID_AT), hit
    # In UTC it was already the 11th.
    assert [date.first_day for date in hit.dates] == ["2021-03-09"], hit


def check_reflection(events: list[models.StreamReflectResponse]) -> None:
    result = events[-1].result
    assert result and "Ghent" in result.answer, events
    assert "".join(event.delta or "" for event in events) == result.answer, events


@contextmanager
def refused(error_class: type[AstrocyteError], reason: ErrorReason) -> Iterator[None]:
    try:
        yield
    except error_class as error:
        assert error.reason is reason and error.request_id, error
        assert (error.retry_delay is not None) == (reason is ErrorReason.RATE_LIMITED), error
    else:
        raise AssertionError(f"the call was not refused with {reason}")
