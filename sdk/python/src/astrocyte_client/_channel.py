"""Where to connect, and how."""

import ipaddress
from dataclasses import dataclass
from urllib.parse import urlsplit

import grpc

from ._pem import FilePath, read_pem

CHANNEL_OPTIONS: list[tuple[str, int | str]] = [
    # The server reads no more.
    ("grpc.max_send_message_length", 10 * 1024 * 1024),
    # Well above a full page of memories or a recall of a thousand hits. gRPC's own 4 MiB is not.
    ("grpc.max_receive_message_length", 64 * 1024 * 1024),
    # gRPC fails calls at once while it waits to reconnect, by default for 1 to 120 seconds. That
    # would use up a call's retries although the server is back.
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 1000),
]

DEFAULT_PORTS = {"http": 80, "https": 443}


@dataclass(frozen=True, kw_only=True)
class Tls:
    """PEM files, which are read when the client is made."""

    ca_file: FilePath | None = None
    """By default, the public CAs."""
    cert_file: FilePath | None = None
    key_file: FilePath | None = None
    server_name: str | None = None
    """The name that the server's certificate must have. By default, the address's host."""


class Endpoint:
    """A checked address. The connection itself is made by the first call."""

    def __init__(self, address: str, tls: Tls | None) -> None:
        scheme, host, port = _parse_address(address, "http" if tls is None else "https")
        if scheme == "http" and tls is not None:
            raise ValueError("tls is set, but the address starts with http://")
        self.target = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
        self._credentials = _read_credentials(tls or Tls()) if scheme == "https" else None
        self._options = list(CHANNEL_OPTIONS)
        is_loopback = _is_loopback(host)
        self.is_private = scheme == "https" or is_loopback
        if is_loopback:
            # gRPC would send even this through `http_proxy`, tokens and all.
            self._options.append(("grpc.enable_http_proxy", 0))
        if tls is not None and tls.server_name is not None:
            self._options.append(("grpc.ssl_target_name_override", tls.server_name))

    def open(self) -> grpc.Channel:
        if self._credentials is None:
            return grpc.insecure_channel(f"dns:///{self.target}", self._options)
        return grpc.secure_channel(f"dns:///{self.target}", self._credentials, self._options)

    def open_async(self) -> grpc.aio.Channel:
        if self._credentials is None:
            return grpc.aio.insecure_channel(f"dns:///{self.target}", self._options)
        return grpc.aio.secure_channel(f"dns:///{self.target}", self._credentials, self._options)


def _parse_address(address: str, default_scheme: str) -> tuple[str, str, int]:
    # The address is left out of the message, since a URL may hold a password.
    problem = ValueError("address must be host:port, or an http or https URL with no path")
    try:
        url = urlsplit(address if "://" in address else f"{default_scheme}://{address}")
        port = url.port
    except ValueError:
        raise problem from None
    has_more = "@" in url.netloc or url.path not in ("", "/") or url.query or url.fragment
    if url.scheme not in DEFAULT_PORTS or not url.hostname or has_more:
        raise problem
    return url.scheme, url.hostname, DEFAULT_PORTS[url.scheme] if port is None else port


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _read_credentials(tls: Tls) -> grpc.ChannelCredentials:
    if (tls.cert_file is None) != (tls.key_file is None):
        raise ValueError("cert_file and key_file go together")
    paths = (tls.ca_file, tls.key_file, tls.cert_file)
    ca, key, certificate = (None if path is None else read_pem(path) for path in paths)
    return grpc.ssl_channel_credentials(ca, key, certificate)
