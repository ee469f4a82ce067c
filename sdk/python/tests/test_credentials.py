import asyncio
from pathlib import Path
from typing import Any

import pytest
from conftest import Connect
from scripted_server import UNAVAILABLE, ScriptedServer

from astrocyte_client import AsyncClient, Client, Tls
from astrocyte_client._pem import read_pem

# No test calls it: a client connects only at its first call.
REMOTE = "memory.invalid:8080"


def test_credentials_are_sent(server: ScriptedServer, connect: Connect) -> None:
    connect(token="secret\r\n", on_behalf_of="user:ada").recall()
    connect(api_key="astk_1").admin.list_banks()
    with_token, with_key = (each.headers for each in server.received)
    assert with_token["authorization"] == "Bearer secret"
    assert with_token["x-astrocyte-on-behalf-of"] == "user:ada"
    assert with_key["x-api-key"] == "astk_1"


def test_each_attempt_asks_for_a_token(server: ScriptedServer, connect: Connect) -> None:
    server.answer(UNAVAILABLE)
    connect(token=iter(["one", "two"]).__next__).recall()
    sent = [each.headers["authorization"] for each in server.received]
    assert sent == ["Bearer one", "Bearer two"]


def test_a_token_may_be_awaited(server: ScriptedServer, loop: asyncio.AbstractEventLoop) -> None:
    async def fetch_token() -> str:
        return "awaited"

    async def recall() -> None:
        async with AsyncClient(server.address, token=fetch_token) as client:
            await client.recall()

    loop.run_until_complete(recall())
    assert server.received[0].headers["authorization"] == "Bearer awaited"


def test_acting_for_another_leaves_the_client_alone(
    server: ScriptedServer, connect: Connect
) -> None:
    client = connect(token="secret")
    client.on_behalf_of("user:ada").recall()
    client.recall()
    sent = [each.headers.get("x-astrocyte-on-behalf-of") for each in server.received]
    assert sent == ["user:ada", None]


def test_loopback_calls_pass_no_proxy(
    server: ScriptedServer, connect: Connect, monkeypatch: pytest.MonkeyPatch
) -> None:
    not_a_proxy = ScriptedServer()
    monkeypatch.setenv("grpc_proxy", f"http://{not_a_proxy.address}")
    monkeypatch.setenv("no_grpc_proxy", "")
    try:
        connect(token="secret", max_attempts=1).recall()
    finally:
        not_a_proxy.stop()
    assert len(server.received) == 1


@pytest.mark.parametrize(
    ("address", "options", "problem"),
    [
        (REMOTE, {"token": "secret"}, "cleartext"),
        (f"http://{REMOTE}", {"api_key": "secret"}, "cleartext"),
        ("127.0.0.1.invalid:1", {"token": lambda: "secret"}, "cleartext"),
        ("localhost:1", {"token": "secret", "api_key": "secret"}, "not both"),
        ("localhost:1", {"token": "secret\nx: y"}, "one word"),
        ("localhost:1", {"api_key": ""}, "one word"),
        ("localhost:1", {"on_behalf_of": ""}, "must be a principal"),
        ("localhost:1", {"timeout": 0}, "more than 0"),
        ("localhost:1", {"max_attempts": 0}, "at least 1"),
        ("localhost:1", {"tls": Tls(cert_file="client.crt")}, "go together"),
        ("http://localhost:1", {"tls": Tls()}, "starts with http://"),
        ("https://ada:secret@localhost", {}, "address must be"),
        ("localhost:secret", {}, "address must be"),
        ("localhost:1/v1", {}, "address must be"),
    ],
)
def test_bad_options_are_refused(address: str, options: dict[str, Any], problem: str) -> None:
    for client_class in (Client, AsyncClient):
        with pytest.raises(ValueError, match=problem) as caught:
            client_class(address, **options)
        assert "secret" not in str(caught.value)


def test_a_token_may_go_where_it_is_safe_or_allowed() -> None:
    Client(f"https://{REMOTE}", token="secret").close()
    Client(REMOTE, token="secret", tls=Tls()).close()
    Client("[::1]:1", token="secret").close()
    Client(REMOTE, token="secret", allow_insecure_credentials=True).close()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_pem_file_is_read_however_saved(tmp_path: Path, encoding: str) -> None:
    text = "-----BEGIN CERTIFICATE-----\r\nAAAA\r\n-----END CERTIFICATE-----\r\n"
    (tmp_path / "ca.crt").write_bytes(text.encode(encoding))
    assert read_pem(tmp_path / "ca.crt") == text.encode()


def test_a_file_that_is_not_pem_is_named(tmp_path: Path) -> None:
    (tmp_path / "ca.der").write_bytes(b"\x30\x82\x01")
    with pytest.raises(ValueError, match=r"ca\.der is not a PEM file"):
        Client("localhost:1", tls=Tls(ca_file=tmp_path / "ca.der"))
