"""Clients for the Astrocyte memory service. To serve a plugin, see `astrocyte_client.plugin`."""

from . import errors
from ._channel import Tls
from ._client import AsyncClient, Client
from .errors import AstrocyteError
from .gen import models
from .gen.models import ErrorReason

__all__ = ["AstrocyteError", "AsyncClient", "Client", "ErrorReason", "Tls", "errors", "models"]
