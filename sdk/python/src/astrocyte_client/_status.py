"""Turns gRPC's errors into the SDK's."""

from collections.abc import Iterable
from typing import Any

import grpc
from google.protobuf.message import DecodeError
from google.rpc.status_pb2 import Status

from . import errors
from ._from_wire import from_wire
from .gen.v1.errors_pb2 import ErrorDetail

ERROR_CLASSES = {
    grpc.StatusCode.INVALID_ARGUMENT: errors.InvalidArgumentError,
    grpc.StatusCode.NOT_FOUND: errors.NotFoundError,
    grpc.StatusCode.ALREADY_EXISTS: errors.AlreadyExistsError,
    grpc.StatusCode.FAILED_PRECONDITION: errors.FailedPreconditionError,
    grpc.StatusCode.UNAUTHENTICATED: errors.UnauthenticatedError,
    grpc.StatusCode.PERMISSION_DENIED: errors.PermissionDeniedError,
    grpc.StatusCode.RESOURCE_EXHAUSTED: errors.ResourceExhaustedError,
    grpc.StatusCode.UNAVAILABLE: errors.UnavailableError,
    grpc.StatusCode.DEADLINE_EXCEEDED: errors.DeadlineExceededError,
}


def translate_error(error: grpc.RpcError) -> errors.AstrocyteError:
    detail = from_wire(_find_detail(error.trailing_metadata() or ()))
    return ERROR_CLASSES.get(error.code(), errors.AstrocyteError)(
        error.details() or "",
        code=error.code(),
        reason=detail.reason,
        field=detail.field,
        retry_delay=detail.retry_delay,
        request_id=detail.request_id,
    )


def _find_detail(trailers: Iterable[Any]) -> ErrorDetail:
    detail = ErrorDetail()
    encoded = next((value for key, value in trailers if key == "grpc-status-details-bin"), None)
    if not isinstance(encoded, bytes):
        return detail
    try:
        for packed in Status.FromString(encoded).details:
            if packed.Unpack(detail):
                break
    except DecodeError:
        # The status code still says what happened.
        return ErrorDetail()
    return detail
