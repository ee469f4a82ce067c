"""What a failed call raises: a subclass of `AstrocyteError` for each status that the API uses."""

from datetime import timedelta

import grpc

from .gen.models import ErrorReason


class AstrocyteError(Exception):
    """A failed call. Branch on its class, `code` or `reason`, never on its message."""

    def __init__(
        self,
        message: str,
        *,
        code: grpc.StatusCode = grpc.StatusCode.UNKNOWN,
        reason: ErrorReason = ErrorReason.UNSPECIFIED,
        field: str = "",
        retry_delay: timedelta | None = None,
        request_id: str = "",
    ) -> None:
        super().__init__(message)
        self.message = message
        self.code = code
        self.reason = reason
        """`UNSPECIFIED` when the error is not the server's own, as when it cannot be reached."""
        self.field = field
        """The path of the request field at fault, such as `tags[2]`, or empty."""
        self.retry_delay = retry_delay
        """How long to wait before trying again, if the server said."""
        self.request_id = request_id
        """Finds the call in the server's log."""

    def __str__(self) -> str:
        suffix = f" (request {self.request_id})" if self.request_id else ""
        return f"{self.code.name}: {self.message}{suffix}"


class InvalidArgumentError(AstrocyteError):
    """The request is wrong, and nothing was stored."""


class NotFoundError(AstrocyteError):
    """There is no such memory, recall, bank, grant, key, hold or job."""


class AlreadyExistsError(AstrocyteError):
    """What the call would create is there already."""


class FailedPreconditionError(AstrocyteError):
    """The server's state forbids the call, as a legal hold does."""


class UnauthenticatedError(AstrocyteError):
    """The credentials are missing, or could not be verified."""


class PermissionDeniedError(AstrocyteError):
    """The caller may not do this."""


class ResourceExhaustedError(AstrocyteError):
    """A rate limit, a quota or the size of a message was exceeded."""


class UnavailableError(AstrocyteError):
    """The server, or something that it needs, cannot be reached."""


class DeadlineExceededError(AstrocyteError):
    """The call ran out of time. A write may have been stored all the same."""
