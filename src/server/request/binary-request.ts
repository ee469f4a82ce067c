import { isUtf8 } from "node:buffer";
import {
  type DescField,
  type DescMessage,
  fromBinary,
  type MessageShape,
  ScalarType,
} from "@bufbuild/protobuf";
import { BinaryReader, WireType } from "@bufbuild/protobuf/wire";
import { ListValueSchema, StructSchema } from "@bufbuild/protobuf/wkt";
import { invalidField, ServiceError } from "../../errors/service-error.js";
import {
  fieldPath,
  MAX_NESTING,
  MAX_VALUES,
  malformed,
  tooDeep,
  tooManyValues,
} from "./request-errors.js";

/** A Struct's entry takes four fields on the wire: itself, its key, its Value and that one's kind. */
const MAX_WIRE_FIELDS = 4 * MAX_VALUES;

const NESTING_TYPES: readonly string[] = [StructSchema.typeName, ListValueSchema.typeName];

const SCALAR_WIRE_TYPES: Partial<Record<ScalarType, WireType>> = {
  [ScalarType.STRING]: WireType.LengthDelimited,
  [ScalarType.BYTES]: WireType.LengthDelimited,
  [ScalarType.DOUBLE]: WireType.Bit64,
  [ScalarType.FIXED64]: WireType.Bit64,
  [ScalarType.SFIXED64]: WireType.Bit64,
  [ScalarType.FLOAT]: WireType.Bit32,
  [ScalarType.FIXED32]: WireType.Bit32,
  [ScalarType.SFIXED32]: WireType.Bit32,
};

/** A scalar, a message or, with neither set, an enum. */
type ValueType = Pick<DescField, "scalar" | "message">;

/** One pass over a request's bytes. */
interface Scan {
  readonly bytes: Uint8Array;
  readonly reader: BinaryReader;
  wireFields: number;
  values: number;
}

/** Where the scan is. Inside a Struct, `path` stays that of the Struct and `depth` is above 0. */
interface Place {
  readonly path: string;
  readonly depth: number;
  /** The offset at which the enclosing message ends. */
  readonly end: number;
}

function enter(scan: Scan, wireType: WireType, place: Place): Place {
  if (wireType !== WireType.LengthDelimited) {
    throw malformed("has the wrong wire type", place.path);
  }
  const end = scan.reader.uint32() + scan.reader.pos;
  if (end > place.end) {
    throw malformed("is cut short", place.path);
  }
  return { path: place.path, depth: place.depth, end };
}

function nextTag(scan: Scan, place: Place): [number, WireType] {
  scan.wireFields++;
  if (scan.wireFields > MAX_WIRE_FIELDS || scan.values > MAX_VALUES) {
    throw tooManyValues(place.path);
  }
  return scan.reader.tag();
}

function checkValue(scan: Scan, type: ValueType, wireType: WireType, place: Place): void {
  if (type.message !== undefined) {
    checkMessage(scan, type.message, enter(scan, wireType, place));
  } else if (type.scalar === ScalarType.STRING) {
    const { end } = enter(scan, wireType, place);
    if (!isUtf8(scan.bytes.subarray(scan.reader.pos, end))) {
      throw invalidField(place.path, "is not valid UTF-8");
    }
    scan.reader.pos = end;
  } else if (wireType === (SCALAR_WIRE_TYPES[type.scalar ?? ScalarType.INT32] ?? WireType.Varint)) {
    scan.reader.skip(wireType);
  } else {
    throw malformed("has the wrong wire type", place.path);
  }
}

function checkEntry(scan: Scan, field: DescField & { fieldKind: "map" }, place: Place): void {
  const types: ValueType[] = [{ scalar: field.mapKey, message: undefined }, field];
  while (scan.reader.pos < place.end) {
    const [number, wireType] = nextTag(scan, place);
    const type = types[number - 1];
    if (type === undefined) {
      scan.reader.skip(wireType, number);
    } else {
      checkValue(scan, type, wireType, place);
    }
  }
}

function checkMessage(scan: Scan, schema: DescMessage, place: Place): void {
  const depth = place.depth + (NESTING_TYPES.includes(schema.typeName) ? 1 : 0);
  if (depth > MAX_NESTING) {
    throw tooDeep(place.path);
  }
  const counts: number[] = [];
  while (scan.reader.pos < place.end) {
    const [number, wireType] = nextTag(scan, place);
    const field = schema.fields.find((candidate) => candidate.number === number);
    if (field === undefined) {
      scan.reader.skip(wireType, number);
      continue;
    }
    const index = counts[number] ?? 0;
    counts[number] = index + 1;
    scan.values += field.fieldKind === "list" || field.fieldKind === "map" || index > 0 ? 1 : 0;
    const name = field.fieldKind === "list" ? `${field.name}[${index}]` : field.name;
    const path = depth > 0 ? place.path : fieldPath(place.path, name);
    const inner = { path, depth, end: place.end };
    if (field.fieldKind === "map") {
      checkEntry(scan, field, enter(scan, wireType, inner));
    } else if (
      field.fieldKind === "list" &&
      field.packed &&
      wireType === WireType.LengthDelimited
    ) {
      scan.reader.skip(wireType);
    } else {
      checkValue(scan, field, wireType, inner);
    }
  }
  if (scan.reader.pos > place.end) {
    throw malformed("is cut short", place.path);
  }
}

/**
 * Decodes a binary request, or throws a `ServiceError`. The bytes are scanned first, because
 * protobuf's reader names no field, trusts wire types and builds any number of messages.
 */
export function readBinaryRequest<Schema extends DescMessage>(
  schema: Schema,
  bytes: Uint8Array,
): MessageShape<Schema> {
  try {
    const scan = { bytes, reader: new BinaryReader(bytes), wireFields: 0, values: 0 };
    checkMessage(scan, schema, { path: "", depth: 0, end: bytes.length });
    return fromBinary(schema, bytes, { readUnknownFields: false });
  } catch (error) {
    throw error instanceof ServiceError ? error : malformed(`is not a binary ${schema.name}`);
  }
}
