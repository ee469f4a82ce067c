"""Turns a reply into dataclasses, dicts, lists, datetimes and timedeltas."""

from datetime import timezone
from typing import Any

from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.duration_pb2 import Duration
from google.protobuf.message import Message
from google.protobuf.struct_pb2 import Struct, Value
from google.protobuf.timestamp_pb2 import Timestamp

from .gen import models

# A Struct holds every number as a double, which is exact for integers up to this.
MAX_EXACT_INTEGER = 2**53


def from_wire(message: Message) -> Any:  # noqa: ANN401 - the message decides the type
    if isinstance(message, Timestamp):
        return message.ToDatetime(timezone.utc)
    if isinstance(message, Duration):
        return message.ToTimedelta()
    if isinstance(message, Struct):
        return {key: _read_json(value) for key, value in message.fields.items()}
    fields = {field.name: _read_field(field, value) for field, value in message.ListFields()}
    return getattr(models, message.DESCRIPTOR.name)(**fields)


def _read_field(field: FieldDescriptor, value: Any) -> object:  # noqa: ANN401 - as protobuf has it
    if field.message_type is not None and field.message_type.GetOptions().map_entry:
        value_field = field.message_type.fields_by_name["value"]
        return {key: _read_element(value_field, each) for key, each in value.items()}
    if field.is_repeated:
        return [_read_element(field, each) for each in value]
    return _read_element(field, value)


def _read_element(field: FieldDescriptor, value: object) -> object:
    if field.enum_type is not None:
        return getattr(models, field.enum_type.name)(value)
    return from_wire(value) if isinstance(value, Message) else value


def _read_json(value: Value) -> object:
    match value.WhichOneof("kind"):
        case "number_value":
            number = value.number_value
            is_integer = number.is_integer() and abs(number) <= MAX_EXACT_INTEGER
            return int(number) if is_integer else number
        case "struct_value":
            return from_wire(value.struct_value)
        case "list_value":
            return [_read_json(each) for each in value.list_value.values]
        case "string_value":
            return value.string_value
        case "bool_value":
            return value.bool_value
        case _:
            return None
