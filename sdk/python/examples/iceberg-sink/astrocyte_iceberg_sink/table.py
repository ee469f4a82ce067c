"""The table of events: its schema, and finding or making it."""

from contextlib import suppress

from pyiceberg.catalog import Catalog
from pyiceberg.exceptions import (
    NamespaceAlreadyExistsError,
    NoSuchTableError,
    TableAlreadyExistsError,
)
from pyiceberg.partitioning import PartitionField, PartitionSpec
from pyiceberg.schema import Schema
from pyiceberg.table import Table
from pyiceberg.transforms import DayTransform
from pyiceberg.types import LongType, NestedField, StringType, TimestamptzType

# The columns of the built-in Parquet sink.
SCHEMA = Schema(
    NestedField(1, "event_id", StringType(), required=True),
    NestedField(2, "bank_id", StringType(), required=True),
    NestedField(3, "sequence", LongType(), required=True),
    NestedField(4, "type", StringType(), required=True),
    NestedField(5, "timestamp", TimestamptzType(), required=True),
    NestedField(6, "principal", StringType(), required=True),
    NestedField(7, "request_id", StringType(), required=True),
    NestedField(8, "trace_id", StringType(), required=True),
    NestedField(9, "data", StringType(), required=True),
)

# Not by bank, which would make a file for each bank in a batch, in a folder that a caller named.
BY_DAY = PartitionSpec(
    PartitionField(SCHEMA.find_field("timestamp").field_id, 1000, DayTransform(), "day")
)

# Each batch is a commit. Without these, every commit leaves a metadata file and a manifest more.
PROPERTIES = {
    "write.metadata.delete-after-commit.enabled": "true",
    "commit.manifest-merge.enabled": "true",
}


def open_table(catalog: Catalog, name: str) -> Table:
    """Makes the table if there is none. Raises a `ValueError` if it cannot take the events."""
    try:
        table = catalog.load_table(name)
    except NoSuchTableError:
        # Another instance may be starting too.
        with suppress(NamespaceAlreadyExistsError):
            catalog.create_namespace(Catalog.namespace_from(name))
        with suppress(TableAlreadyExistsError):
            catalog.create_table(name, SCHEMA, partition_spec=BY_DAY, properties=PROPERTIES)
        table = catalog.load_table(name)

    found = {field.name: field for field in table.schema().fields}
    for field in SCHEMA.fields:
        column = found.pop(field.name, None)
        if column is None or column.field_type != field.field_type:
            raise ValueError(f"it needs a column {field.name} of type {field.field_type}")
    for column in found.values():
        if column.required:
            raise ValueError(f"its column {column.name} is required, and events have none")
    return table
