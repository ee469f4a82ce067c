"""The shapes that Qdrant's REST API has in common."""

from http import HTTPStatus
from typing import Any

Json = dict[str, Any]


class ApiError(Exception):
    """An answer other than 200, with the status that Qdrant gives for it."""

    def __init__(self, status: HTTPStatus, message: str) -> None:
        super().__init__(message)
        self.status = status


def require_known(body: Json, *known: str) -> None:
    """Refuses what the stand-in would otherwise ignore, so that no test passes by accident."""
    unknown = sorted(body.keys() - set(known))
    if unknown:
        raise ApiError(HTTPStatus.NOT_IMPLEMENTED, f"The stand-in does not implement {unknown}")
