"""Appends each batch of events to the table, in one commit."""

import json
import logging
import threading
from datetime import timezone

import grpc
import pyarrow
from google.protobuf.json_format import MessageToDict
from pyiceberg.io.pyarrow import schema_to_pyarrow
from pyiceberg.table import Table

from astrocyte_client.gen.plugin.v1.export_sink_pb2 import EmitEventsRequest, EmitEventsResponse
from astrocyte_client.gen.plugin.v1.export_sink_pb2_grpc import ExportSinkServiceServicer
from astrocyte_client.gen.v1.events_pb2 import Event

from .table import SCHEMA

ARROW_SCHEMA = schema_to_pyarrow(SCHEMA, include_field_ids=False)

# Up to here a double holds every whole number.
MAX_EXACT_INTEGER = 2**53

logger = logging.getLogger(__name__)


def restore_integers(value: object) -> object:
    """A Struct has only doubles, and SQL engines refuse to read "3.0" as an integer."""
    if isinstance(value, dict):
        return {key: restore_integers(child) for key, child in value.items()}
    if isinstance(value, list):
        return [restore_integers(child) for child in value]
    if isinstance(value, float) and value.is_integer() and abs(value) <= MAX_EXACT_INTEGER:
        return int(value)
    return value


def to_row(event: Event) -> dict[str, object]:
    data = restore_integers(MessageToDict(event.data))
    return {
        "event_id": event.event_id,
        "bank_id": event.bank_id,
        "sequence": event.sequence,
        "type": event.type,
        "timestamp": event.timestamp.ToDatetime(timezone.utc),
        "principal": event.principal,
        "request_id": event.request_id,
        "trace_id": event.trace_id,
        "data": json.dumps(data, ensure_ascii=False, separators=(",", ":"), sort_keys=True),
    }


class IcebergSink(ExportSinkServiceServicer):
    def __init__(self, table: Table) -> None:
        self._table = table
        # Commits to one table conflict, so they may as well wait here.
        self._lock = threading.Lock()

    def EmitEvents(
        self, request: EmitEventsRequest, context: grpc.ServicerContext
    ) -> EmitEventsResponse:
        rows = pyarrow.Table.from_pylist([to_row(event) for event in request.events], ARROW_SCHEMA)
        with self._lock:
            if not context.is_active():
                # The host has given up, and will send these again.
                context.abort(grpc.StatusCode.CANCELLED, "the call ended before its turn")
            try:
                # Other instances, and the table's maintenance, commit too.
                self._table.refresh().append(rows)
            except Exception as error:
                # A catalog's message may hold its credentials, so the host gets only the class.
                logger.error("The append failed: %s: %s", type(error).__name__, error)
                cause = f"the append failed with {type(error).__name__}: see the plugin's log"
                context.abort(grpc.StatusCode.UNAVAILABLE, cause)
        return EmitEventsResponse()
