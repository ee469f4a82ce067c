"""Fills a request from native values. Errors name the field, and never show its value."""

import dataclasses
from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from enum import Enum

from google.protobuf.duration_pb2 import Duration
from google.protobuf.message import Message
from google.protobuf.struct_pb2 import NULL_VALUE, Struct, Value
from google.protobuf.timestamp_pb2 import Timestamp

from ._from_wire import MAX_EXACT_INTEGER
from ._time_zone import fill_time_zone

# The server decodes nothing deeper. It also stops a dict that contains itself.
MAX_NESTING = 30


def to_wire(message: Message, value: object, path: str = "") -> None:
    """Copies `value` into `message`. A field whose value is None stays unset."""
    message.SetInParent()
    if isinstance(message, Timestamp):
        if not isinstance(value, datetime):
            raise _wrong_type(path, "a datetime", value)
        if value.utcoffset() is None:
            raise ValueError(f"{path} needs a time zone, as in datetime.now(timezone.utc)")
        message.FromDatetime(value)
    elif isinstance(message, Duration):
        if not isinstance(value, timedelta):
            raise _wrong_type(path, "a timedelta", value)
        message.FromTimedelta(value)
    elif isinstance(message, Struct):
        _write_struct(message, value, path, 1)
    else:
        _write_fields(message, value, path)


def _write_fields(message: Message, value: object, path: str) -> None:
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    fields = _as_mapping(value, path)
    for name, item in fields.items():
        field_path = f"{path}.{name}" if path else name
        if name not in message.DESCRIPTOR.fields_by_name:
            raise TypeError(f"{field_path} is not a field of {message.DESCRIPTOR.name}")
        if item is not None:
            _write_field(message, name, item, field_path)
    fill_time_zone(message, fields)


def _write_field(message: Message, name: str, value: object, path: str) -> None:
    field = message.DESCRIPTOR.fields_by_name[name]
    target = getattr(message, name)
    if field.message_type is not None and field.message_type.GetOptions().map_entry:
        for key, item in _as_mapping(value, path).items():
            if field.message_type.fields_by_name["value"].message_type is None:
                _merge_plain(message, name, {key: _plain(item)}, path)
            else:
                to_wire(target[key], item, f"{path}.{key}")
    elif field.is_repeated and field.message_type is None:
        _merge_plain(message, name, [_plain(item) for item in _as_list(value, path)], path)
    elif field.is_repeated:
        for index, item in enumerate(_as_list(value, path)):
            to_wire(target.add(), item, f"{path}[{index}]")
    elif field.message_type is None:
        _merge_plain(message, name, _plain(value), path)
    else:
        to_wire(target, value, path)


def _merge_plain(message: Message, name: str, value: object, path: str) -> None:
    try:
        message.MergeFrom(type(message)(**{name: value}))
    except TypeError:
        raise TypeError(f"{path} holds a value of the wrong type") from None
    except ValueError:
        raise ValueError(f"{path} is out of range, or is not valid Unicode") from None


def _plain(value: object) -> object:
    return value.value if isinstance(value, Enum) else value


def _write_struct(struct: Struct, value: object, path: str, depth: int) -> None:
    struct.SetInParent()
    for key, item in _as_mapping(value, path).items():
        _write_json(struct.fields[key], item, f"{path}.{key}", depth)


def _write_json(target: Value, value: object, path: str, depth: int) -> None:
    if depth > MAX_NESTING:
        raise ValueError(f"{path} is nested more than {MAX_NESTING} levels deep")
    if value is None:
        target.null_value = NULL_VALUE
    elif isinstance(value, bool):
        target.bool_value = value
    elif isinstance(value, int) and abs(value) > MAX_EXACT_INTEGER:
        raise ValueError(f"{path} is too large to be kept exactly: give it as a string")
    elif isinstance(value, int | float):
        target.number_value = value
    elif isinstance(value, str):
        target.string_value = value
    elif isinstance(value, Mapping):
        _write_struct(target.struct_value, value, path, depth + 1)
    elif isinstance(value, list | tuple):
        target.list_value.SetInParent()
        for index, item in enumerate(value):
            _write_json(target.list_value.values.add(), item, f"{path}[{index}]", depth + 1)
    else:
        raise _wrong_type(path, "a JSON value", value)


def _as_mapping(value: object, path: str) -> Mapping[str, object]:
    if not isinstance(value, Mapping):
        raise _wrong_type(path, "a mapping", value)
    if not all(isinstance(key, str) for key in value):
        raise TypeError(f"{path} has a key that is not a string")
    return value


def _as_list(value: object, path: str) -> Iterable[object]:
    # A string can be iterated too, and `tags="work"` would become four tags.
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise _wrong_type(path, "a list", value)
    return value


def _wrong_type(path: str, expected: str, value: object) -> TypeError:
    return TypeError(f"{path} must be {expected}, not {type(value).__name__}")
