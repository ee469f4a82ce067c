"""The protos of the API, with their comments and the Python types of their fields."""

from google.protobuf.compiler.plugin_pb2 import CodeGeneratorRequest
from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.descriptor_pb2 import FileDescriptorProto
from google.protobuf.descriptor_pool import DescriptorPool

PACKAGE = "astrocyte.v1"
STRUCT = "google.protobuf.Struct"
TIME_TYPES = {"google.protobuf.Timestamp": "datetime", "google.protobuf.Duration": "timedelta"}

# The other scalars are integers.
SCALAR_TYPES = {
    FieldDescriptor.TYPE_STRING: "str",
    FieldDescriptor.TYPE_BYTES: "bytes",
    FieldDescriptor.TYPE_BOOL: "bool",
    FieldDescriptor.TYPE_FLOAT: "float",
    FieldDescriptor.TYPE_DOUBLE: "float",
}

# A comment's path is in the field numbers of descriptor.proto: a list in the file, then a list in
# that list's element.
MEMBERS = {4: ("message_type", "field"), 5: ("enum_type", "value"), 6: ("service", "method")}
MEMBER_LIST_NUMBER = 2


class Schema:
    def __init__(self, request: CodeGeneratorRequest) -> None:
        pool = DescriptorPool()
        for file in request.proto_file:
            pool.Add(file)
        own = [file for file in request.proto_file if file.package == PACKAGE]
        own.sort(key=lambda file: file.name)
        self.files = [pool.FindFileByName(file.name) for file in own]
        self._comments = {name: text for file in own for name, text in _comments(file).items()}

    def comment(self, *names: str) -> list[str]:
        """The comment on a message, enum or service, or on one of its members."""
        text = self._comments.get(names, "").replace("\\", "\\\\").replace('"', '\\"')
        return [line.removeprefix(" ") for line in text.splitlines()]


def _comments(file: FileDescriptorProto) -> dict[tuple[str, ...], str]:
    comments: dict[tuple[str, ...], str] = {}
    for location in file.source_code_info.location:
        match list(location.path):
            case [kind, index] if kind in MEMBERS:
                parent = getattr(file, MEMBERS[kind][0])[index]
                comments[parent.name,] = location.leading_comments
            case [kind, index, inner, position] if kind in MEMBERS and inner == MEMBER_LIST_NUMBER:
                parent = getattr(file, MEMBERS[kind][0])[index]
                member = getattr(parent, MEMBERS[kind][1])[position]
                comments[parent.name, member.name] = location.leading_comments
    return comments


def docstring(lines: list[str], depth: int) -> list[str]:
    indent = "    " * depth
    text = "\n".join(lines)
    quoted = f'"""{text}\n"""' if len(lines) > 1 else f'"""{text}"""'
    return [f"{indent}{line}".rstrip() for line in quoted.splitlines()]


def element_type(field: FieldDescriptor, *, is_argument: bool = False) -> str:
    """The type of one value. An argument may be a plain mapping in place of a dataclass."""
    if field.enum_type is not None:
        return field.enum_type.name
    message = field.message_type
    if message is None:
        return SCALAR_TYPES.get(field.type, "int")
    if message.full_name in TIME_TYPES:
        return TIME_TYPES[message.full_name]
    if message.full_name == STRUCT:
        return "Mapping[str, Any]" if is_argument else "dict[str, Any]"
    if message.file.package != PACKAGE or message.containing_type is not None:
        raise NotImplementedError(f"{field.full_name} has a type with no native form")
    return f"{message.name} | Mapping[str, Any]" if is_argument else message.name


def field_type(field: FieldDescriptor, *, is_argument: bool = False) -> str:
    message = field.message_type
    if message is not None and message.GetOptions().map_entry:
        key, value = (element_type(part, is_argument=is_argument) for part in message.fields)
        return f"{'Mapping' if is_argument else 'dict'}[{key}, {value}]"
    element = element_type(field, is_argument=is_argument)
    if field.is_repeated:
        return f"{'Sequence' if is_argument else 'list'}[{element}]"
    return element
