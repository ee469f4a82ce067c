import json
from datetime import datetime, timedelta, timezone
from typing import Any

import pytest
from conftest import Connect
from scripted_server import ScriptedServer

from astrocyte_client import errors
from astrocyte_client.gen.v1.banks_pb2 import ListBanksRequest, ListBanksResponse
from astrocyte_client.gen.v1.memory_pb2 import Memory
from astrocyte_client.gen.v1.memory_service_pb2 import (
    RecallRequest,
    RetainRequest,
    UpdateMemoryRequest,
)

EVENING = datetime(2021, 3, 10, 23, 30, tzinfo=timezone(timedelta(hours=-8)))
CYCLE: dict[str, object] = {}
CYCLE["self"] = CYCLE


def test_maps_and_times_come_back_as_sent(server: ScriptedServer, connect: Connect) -> None:
    metadata = {"n": 3, "x": 0.5, "on": True, "none": None, "list": [1, [], {}], "in": {"a": "é"}}
    client = connect()
    client.retain(metadata=metadata, occurred_at=EVENING)
    sent = RetainRequest.FromString(server.received[0].body)
    server.answer(Memory(metadata=sent.metadata, occurred_at=sent.occurred_at))

    memory = client.get_memory()
    # As JSON, since 3 == 3.0 and True == 1.
    assert json.dumps(memory.metadata, sort_keys=True) == json.dumps(metadata, sort_keys=True)
    assert (memory.occurred_at, memory.retained_at, memory.tags) == (EVENING, None, [])


def test_an_offset_becomes_the_time_zone(server: ScriptedServer, connect: Connect) -> None:
    client = connect()
    client.retain(occurred_at=EVENING)
    client.retain(occurred_at=EVENING, time_zone="Europe/Paris")
    zones = [RetainRequest.FromString(each.body).time_zone for each in server.received]
    assert zones == ["-08:00", "Europe/Paris"]


def test_empty_values_differ_from_absent_ones(server: ScriptedServer, connect: Connect) -> None:
    connect().update_memory(metadata={}, importance=0, source="", content=None)
    sent = UpdateMemoryRequest.FromString(server.received[0].body)
    assert {field.name for field, _ in sent.ListFields()} == {"metadata", "importance", "source"}


def test_nested_messages_and_maps_are_sent(server: ScriptedServer, connect: Connect) -> None:
    connect().recall(bank_weights={"a": 2, "b": 0.5}, time_range={"end": EVENING}, tags=("x", "y"))
    assert RecallRequest.FromString(server.received[0].body) == RecallRequest(
        bank_weights={"a": 2, "b": 0.5}, time_range={"end": EVENING}, tags=["x", "y"]
    )


@pytest.mark.parametrize(
    ("item", "problem"),
    [
        ({"tags": "work"}, "tags must be a list"),
        ({"tags": [1]}, "tags holds a value of the wrong type"),
        ({"contnet": "x"}, "contnet is not a field"),
        ({"content": "\ud800"}, "content .* not valid Unicode"),
        ({"occurred_at": datetime(2021, 3, 10)}, "occurred_at needs a time zone"),
        ({"occurred_at": "2021-03-10"}, "occurred_at must be a datetime"),
        ({"metadata": {"id": 2**53 + 1}}, "metadata.id is too large"),
        ({"metadata": {"at": EVENING}}, "metadata.at must be a JSON value"),
        ({"metadata": {1: "x"}}, "metadata has a key that is not a string"),
        ({"metadata": CYCLE}, "metadata.* is nested more than 30"),
    ],
)
def test_a_bad_value_is_refused_by_name(
    server: ScriptedServer, connect: Connect, item: dict[str, Any], problem: str
) -> None:
    with pytest.raises((TypeError, ValueError), match=rf"^items\[1\]\.{problem}"):
        connect().batch_retain(items=[{}, item])
    assert server.received == []


def test_pages_are_fetched_as_needed(server: ScriptedServer, connect: Connect) -> None:
    server.answer(
        ListBanksResponse(banks=[{"bank_id": "a"}], next_page_token="second"),
        ListBanksResponse(next_page_token="third"),
        ListBanksResponse(banks=[{"bank_id": "b"}]),
    )
    banks = connect().admin.iter_banks(page_size=1)
    assert (next(banks).bank_id, len(server.received)) == ("a", 1)
    assert [bank.bank_id for bank in banks] == ["b"]
    assert [ListBanksRequest.FromString(each.body) for each in server.received] == [
        ListBanksRequest(page_size=1, page_token=token) for token in ("", "second", "third")
    ]


def test_size_limits_are_the_servers(server: ScriptedServer, connect: Connect) -> None:
    mebibyte = "x" * 2**20
    server.answer(Memory(text=mebibyte * 12))
    client = connect()
    assert len(client.get_memory().text) == 12 * 2**20
    with pytest.raises(errors.ResourceExhaustedError, match=str(10 * 2**20)):
        client.retain(content=mebibyte * 10)
