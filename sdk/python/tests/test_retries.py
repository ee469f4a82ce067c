import math
from datetime import timedelta

import grpc
import pytest
from conftest import Connect
from scripted_server import UNAVAILABLE, Fault, ScriptedServer, Stall, rate_limited

from astrocyte_client import AstrocyteError, ErrorReason, errors, models
from astrocyte_client.gen.v1.errors_pb2 import ErrorDetail
from astrocyte_client.gen.v1.memory_service_pb2 import (
    BatchRetainRequest,
    RetainRequest,
    RetainResponse,
    StreamReflectResponse,
)


def test_a_retain_keeps_its_key_across_retries(server: ScriptedServer, connect: Connect) -> None:
    server.answer(UNAVAILABLE, RetainResponse(stored=True))
    client = connect()
    assert client.retain(bank_id="b", content="text").stored
    client.retain(bank_id="b", content="text")

    first, retry, later = (RetainRequest.FromString(each.body) for each in server.received)
    assert first.idempotency_key == retry.idempotency_key != later.idempotency_key


def test_batch_items_get_keys_and_stay_unchanged(server: ScriptedServer, connect: Connect) -> None:
    server.answer(UNAVAILABLE)
    plain, typed = {"content": "a"}, models.RetainItem(content="b")
    connect().batch_retain(bank_id="b", items=[plain, typed, {"idempotency_key": "mine"}])

    first, retry = (BatchRetainRequest.FromString(each.body) for each in server.received)
    keys = [item.idempotency_key for item in first.items]
    assert first == retry
    assert all(keys) and len(set(keys)) == 3 and keys[2] == "mine"
    assert plain == {"content": "a"} and typed.idempotency_key == ""


def test_attempts_are_bounded(server: ScriptedServer, connect: Connect) -> None:
    server.answer(UNAVAILABLE, UNAVAILABLE)
    with pytest.raises(errors.UnavailableError):
        connect(max_attempts=2).recall(bank_id="b", query="q")
    assert len(server.received) == 2


def test_unsafe_calls_are_sent_once(server: ScriptedServer, connect: Connect) -> None:
    client = connect()
    for call in (client.forget, client.update_memory, client.admin.create_api_key):
        server.answer(UNAVAILABLE)
        with pytest.raises(errors.UnavailableError):
            call()
    assert len(server.received) == 3


def test_a_retry_delay_is_waited_out(server: ScriptedServer, connect: Connect) -> None:
    server.answer(rate_limited(0.3))
    connect().recall(bank_id="b", query="q")
    first, retry = server.received
    assert retry.arrived_at - first.arrived_at >= 0.3


def test_a_delay_past_the_deadline_is_raised(server: ScriptedServer, connect: Connect) -> None:
    server.answer(rate_limited(30))
    with pytest.raises(errors.ResourceExhaustedError) as caught:
        connect().recall(bank_id="b", query="q", timeout=20)
    assert caught.value.retry_delay == timedelta(seconds=30)
    assert len(server.received) == 1


def test_a_stream_is_retried_only_before_it_starts(
    server: ScriptedServer, connect: Connect
) -> None:
    server.answer(UNAVAILABLE, [StreamReflectResponse(delta="Ghent"), UNAVAILABLE])
    stream = connect().stream_reflect(bank_id="b", query="q")
    assert next(stream).delta == "Ghent"
    with pytest.raises(errors.UnavailableError):
        next(stream)
    assert len(server.received) == 2


def test_closing_a_stream_cancels_it(server: ScriptedServer, connect: Connect) -> None:
    server.answer([StreamReflectResponse(delta="Ghent"), Stall()])
    stream = connect(timeout=math.inf).stream_reflect(bank_id="b", query="q")
    next(stream)
    stream.close()
    assert server.received[0].ended.wait(30)


def test_calls_have_a_deadline(server: ScriptedServer, connect: Connect) -> None:
    client = connect()
    client.recall()
    assert server.received[0].seconds_left < 61
    server.answer(Stall())
    with pytest.raises(errors.DeadlineExceededError):
        client.recall(timeout=0.05)


def test_an_error_carries_its_detail(server: ScriptedServer, connect: Connect) -> None:
    detail = ErrorDetail(reason="ERROR_REASON_INVALID_FIELD", field="tags[2]", request_id="r1")
    server.answer(Fault(grpc.StatusCode.INVALID_ARGUMENT, detail))
    with pytest.raises(errors.InvalidArgumentError) as caught:
        connect().recall()
    error = caught.value
    assert (error.reason, error.field) == (ErrorReason.INVALID_FIELD, "tags[2]")
    assert (error.request_id, error.retry_delay) == ("r1", None)
    assert str(error) == "INVALID_ARGUMENT: scripted (request r1)"


def test_an_unknown_reason_is_unspecified(server: ScriptedServer, connect: Connect) -> None:
    server.answer(Fault(grpc.StatusCode.DATA_LOSS, ErrorDetail.FromString(b"\x08\x7f")))
    with pytest.raises(AstrocyteError) as caught:
        connect().recall()
    assert caught.value.code is grpc.StatusCode.DATA_LOSS
    assert caught.value.reason is ErrorReason.UNSPECIFIED
