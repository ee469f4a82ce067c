"""Writes a sync and an asyncio class for each service. Their methods only name their arguments."""

import re
from collections.abc import Iterator

from google.protobuf.descriptor import MethodDescriptor
from schema import Schema, docstring, element_type, field_type

PREAMBLE = '''"""A typed method for each RPC."""

from __future__ import annotations

from collections.abc import AsyncGenerator, Generator, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

from .._async_transport import AsyncTransport
from .._transport import Transport
from .models import *'''


def write_calls(schema: Schema) -> Iterator[str]:
    yield PREAMBLE
    files = [file for file in schema.files if file.services_by_name]
    for file in files:
        module = file.name.rpartition("/")[2].replace(".proto", "_pb2")
        yield f"from .v1 import {module}  # Registers its descriptors."
    for service in (service for file in files for service in file.services_by_name.values()):
        for prefix in ("", "Async"):
            yield f"\n\nclass {prefix}{service.name.removesuffix('Service')}Calls:"
            yield from docstring(schema.comment(service.name), 1)
            yield f"\n    def __init__(self, transport: {prefix}Transport) -> None:"
            yield "        self._transport = transport"
            for method in service.methods:
                operation = "stream" if method.server_streaming else "call"
                yield from _write_method(schema, method, operation, is_async=bool(prefix))
                if "next_page_token" in method.output_type.fields_by_name:
                    yield from _write_method(schema, method, "items", is_async=bool(prefix))


def _write_method(
    schema: Schema, method: MethodDescriptor, operation: str, *, is_async: bool
) -> Iterator[str]:
    name = re.sub(r"(?<=.)(?=[A-Z])", "_", method.name).lower()
    result = method.output_type.name
    summary = schema.comment(method.containing_service.name, method.name)
    if operation == "items":
        summary = [f"Yields the items of every page of `{name}`. Each page has its own `timeout`."]
        name = f"iter_{name.partition('_')[2]}"
        result = element_type(next(each for each in method.output_type.fields if each.is_repeated))
    if operation != "call":
        result = (
            f"AsyncGenerator[{result}, None]" if is_async else f"Generator[{result}, None, None]"
        )
    is_awaited = is_async and operation == "call"
    fields = method.input_type.fields

    yield f"\n    {'async ' if is_awaited else ''}def {name}("
    yield "        self,\n        *,"
    for field in fields:
        yield f"        {field.name}: {field_type(field, is_argument=True)} | None = None,"
    yield "        timeout: float | None = None,"
    yield f"    ) -> {result}:"
    yield from docstring([*summary, "", "Args:", *_describe_arguments(schema, method)], 2)
    yield "        _fields: dict[str, object] = {"
    yield from (f'            "{field.name}": {field.name},' for field in fields)
    yield "        }"
    invocation = f'self._transport.{operation}("{method.full_name}", _fields, timeout)'
    yield f"        _result: {result} = {'await ' if is_awaited else ''}{invocation}"
    yield "        return _result"


def _describe_arguments(schema: Schema, method: MethodDescriptor) -> Iterator[str]:
    for field in method.input_type.fields:
        first, *rest = schema.comment(method.input_type.name, field.name) or [""]
        yield f"    {field.name}: {first}"
        yield from (f"        {line}" for line in rest)
    yield "    timeout: Seconds for the call, retries included. By default, the client's."
