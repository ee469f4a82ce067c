"""Writes the dataclasses and enums."""

from collections.abc import Iterator

from google.protobuf.descriptor import Descriptor, EnumDescriptor, FieldDescriptor
from schema import Schema, docstring, field_type

PREAMBLE = '''"""The API's messages as dataclasses."""

from __future__ import annotations

import dataclasses
import enum
from datetime import datetime, timedelta
from typing import Any'''


def write_models(schema: Schema) -> Iterator[str]:
    enums = [enum for file in schema.files for enum in file.enum_types_by_name.values()]
    # A request's fields are the arguments of its method, so it needs no class.
    messages = [
        message
        for file in schema.files
        for message in file.message_types_by_name.values()
        if not message.name.endswith("Request")
    ]
    yield PREAMBLE
    yield "\n__all__ = ["
    yield from (f'    "{name}",' for name in sorted(each.name for each in [*enums, *messages]))
    yield "]"
    for enum in enums:
        yield from _write_enum(schema, enum)
    for message in messages:
        yield from _write_dataclass(schema, message)


def _write_enum(schema: Schema, enum: EnumDescriptor) -> Iterator[str]:
    prefix = enum.values[0].name.removesuffix("UNSPECIFIED")
    yield f"\n\nclass {enum.name}(enum.Enum):"
    yield from docstring(schema.comment(enum.name), 1)
    yield ""
    for value in enum.values:
        yield f"    {value.name.removeprefix(prefix)} = {value.number}"
        yield from docstring(schema.comment(enum.name, value.name), 1)
    # A later server may send values that this code does not know.
    yield "\n    @classmethod"
    yield f"    def _missing_(cls, value: object) -> {enum.name}:"
    yield "        return cls.UNSPECIFIED"


def _write_dataclass(schema: Schema, message: Descriptor) -> Iterator[str]:
    yield "\n\n@dataclasses.dataclass(kw_only=True, slots=True)"
    yield f"class {message.name}:"
    yield from docstring(schema.comment(message.name), 1)
    for field in message.fields:
        yield f"\n    {field.name}: {_declaration(field)}"
        yield from docstring(schema.comment(message.name, field.name), 1)


def _declaration(field: FieldDescriptor) -> str:
    annotation = field_type(field)
    container = annotation.partition("[")[0]
    if container in ("list", "dict"):
        return f"{annotation} = dataclasses.field(default_factory={container})"
    if field.has_presence:
        return f"{annotation} | None = None"
    if field.enum_type is not None:
        return f"{annotation} = {annotation}.UNSPECIFIED"
    return f"{annotation} = {field.default_value!r}"
