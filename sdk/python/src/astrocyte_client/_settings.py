"""A client's options, checked once, and the headers that they give."""

import re
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field, replace

from ._channel import Endpoint

# Enough for a full batch, or for an LLM's answer.
DEFAULT_TIMEOUT_SECONDS = 60.0

# With the backoff in _retry.py, these ride out a second or two without a server.
DEFAULT_MAX_ATTEMPTS = 5

Headers = tuple[tuple[str, str], ...]

# grpcio sends only ASCII headers, and its own error would show the value.
SECRET = re.compile(r"[!-~]+")
PRINCIPAL = re.compile(r"[!-~]([ -~]*[!-~])?")


@dataclass(frozen=True, kw_only=True)
class Settings:
    endpoint: Endpoint
    token: str | Callable[[], str | Awaitable[str]] | None = field(repr=False)
    api_key: str | None = field(repr=False)
    on_behalf_of: str | None
    allow_insecure_credentials: bool
    timeout: float
    max_attempts: int

    def __post_init__(self) -> None:
        if self.token is not None and self.api_key is not None:
            raise ValueError("give token or api_key, not both")
        has_secret = self.token is not None or self.api_key is not None
        if has_secret and not (self.endpoint.is_private or self.allow_insecure_credentials):
            raise ValueError(
                f"the credentials would go to {self.endpoint.target} in cleartext: "
                "set tls, or allow_insecure_credentials"
            )
        check_timeout(self.timeout)
        if self.max_attempts < 1:
            raise ValueError("max_attempts must be at least 1")
        if callable(self.token):
            self._fixed_headers()
        else:
            self.headers(self.token)

    def acting_for(self, principal: str) -> "Settings":
        # A None here would leave the header out, and so widen the call.
        return replace(self, on_behalf_of=principal or "")

    def current_token(self) -> str | Awaitable[str] | None:
        return self.token() if callable(self.token) else self.token

    def headers(self, token: object) -> Headers:
        """The headers of one attempt, given what `current_token` came to."""
        if self.token is None:
            return self._fixed_headers()
        return (*self._fixed_headers(), ("authorization", f"Bearer {_secret('token', token)}"))

    def _fixed_headers(self) -> Headers:
        headers = []
        if self.api_key is not None:
            headers.append(("x-api-key", _secret("api_key", self.api_key)))
        if self.on_behalf_of is not None:
            # An empty one is refused, since dropping it would widen the call.
            if not PRINCIPAL.fullmatch(self.on_behalf_of):
                raise ValueError("on_behalf_of must be a principal in ASCII, such as user:ada")
            headers.append(("x-astrocyte-on-behalf-of", self.on_behalf_of))
        return tuple(headers)


def check_timeout(seconds: float) -> float:
    if not seconds > 0:
        raise ValueError("timeout must be more than 0 seconds")
    return seconds


def _secret(option: str, value: object) -> str:
    # One that was read from a file may have a byte order mark and a line end.
    secret = value.lstrip("\ufeff").strip() if isinstance(value, str) else ""
    if not SECRET.fullmatch(secret):
        raise ValueError(f"{option} must be one word of ASCII")
    return secret
