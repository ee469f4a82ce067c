"""Serves a plugin over TCP, TLS or a unix socket."""

import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import grpc

from .._pem import FilePath, read_pem
from ._definition import Plugin

# Threads start only when needed. With this many, health checks and queries still find one while
# bulk calls wait for a model or a store.
DEFAULT_MAX_WORKERS = 128

# Less than the 30 seconds that Kubernetes allows between SIGTERM and SIGKILL.
DEFAULT_GRACE_SECONDS = 20.0

# A signal may go to any thread, and its handler runs only once the main thread wakes.
SIGNAL_POLL_SECONDS = 0.1

UNIX_PREFIX = "unix:"


@dataclass(frozen=True)
class ServerTls:
    """PEM files. With `client_ca_file`, only a host with a certificate from that CA may call."""

    cert_file: FilePath
    key_file: FilePath
    client_ca_file: FilePath | None = None


class PluginServer:
    """A running plugin. Its `address` has the real port, if port 0 was asked for."""

    def __init__(self, server: grpc.Server, address: str) -> None:
        self._server = server
        self.address = address

    def stop(self, grace_seconds: float = DEFAULT_GRACE_SECONDS) -> None:
        """Refuses new calls, and waits for running ones. Those that outlast the grace fail."""
        self._server.stop(grace_seconds).wait()


def start_plugin(
    plugin: Plugin,
    address: str,
    *,
    tls: ServerTls | None = None,
    max_workers: int = DEFAULT_MAX_WORKERS,
) -> PluginServer:
    """Serves on `host:port` or `unix:PATH`, in the background."""
    host, _, port = address.rpartition(":")
    is_unix = address.startswith(UNIX_PREFIX)
    if is_unix:
        _refuse_live_socket(address.removeprefix(UNIX_PREFIX))
    elif not (host and port.isdecimal() and int(port) < 2**16):
        raise ValueError(f"the address must be host:port or unix:PATH, not {address!r}")

    options = [
        ("grpc.max_receive_message_length", plugin.max_request_bytes),
        # Otherwise a second plugin on the same port starts too, and takes some of the calls.
        ("grpc.so_reuseport", 0),
    ]
    server = grpc.server(ThreadPoolExecutor(max_workers), options=options)
    plugin.register(server)
    try:
        if tls is None:
            bound_port = server.add_insecure_port(address)
        else:
            bound_port = server.add_secure_port(address, _credentials(tls))
    except RuntimeError as error:
        raise OSError(f"cannot listen on {address}: gRPC has logged the cause") from error
    server.start()
    return PluginServer(server, address if is_unix else f"{host}:{bound_port}")


def serve_plugin(
    plugin: Plugin,
    address: str,
    *,
    tls: ServerTls | None = None,
    max_workers: int = DEFAULT_MAX_WORKERS,
    grace_seconds: float = DEFAULT_GRACE_SECONDS,
) -> None:
    """Prints the address, serves until SIGTERM or SIGINT, and lets running calls finish.

    Call it from the main thread, which alone can handle signals.
    """
    received: list[int] = []
    earlier_handlers = {
        number: signal.signal(number, lambda signum, _: received.append(signum))
        for number in (signal.SIGTERM, signal.SIGINT)
    }
    try:
        server = start_plugin(plugin, address, tls=tls, max_workers=max_workers)
        print(f"{plugin.name} is listening on {server.address}", flush=True)
        while not received:
            time.sleep(SIGNAL_POLL_SECONDS)
    finally:
        # A second signal then ends the process without waiting.
        for number, handler in earlier_handlers.items():
            signal.signal(number, handler)
    server.stop(grace_seconds)


def _credentials(tls: ServerTls) -> grpc.ServerCredentials:
    client_ca = None if tls.client_ca_file is None else read_pem(tls.client_ca_file)
    return grpc.ssl_server_credentials(
        [(read_pem(tls.key_file), read_pem(tls.cert_file))],
        root_certificates=client_ca,
        require_client_auth=client_ca is not None,
    )


def _refuse_live_socket(path: str) -> None:
    """gRPC replaces any socket at its path, which is right only for one that a crash left."""
    with socket.socket(socket.AF_UNIX) as probe:
        if probe.connect_ex(path) == 0:
            raise OSError(f"cannot listen on {UNIX_PREFIX}{path}: another process does")
