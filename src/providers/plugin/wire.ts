import { create } from "@bufbuild/protobuf";
import {
  type Attributes,
  AttributesSchema,
  type Filter,
  FilterKind,
  FilterSchema,
  type Vector,
  VectorSchema,
} from "../../../gen/astrocyte/plugin/v1/index_pb.js";
import { type EntryAttributes, type EntryFilter, validityInstant } from "../../spi/index-entry.js";
import { FILTER_NAMES, type FilterName } from "../../spi/index-store.js";

const FILTER_KINDS: Record<FilterName, FilterKind> = {
  tags: FilterKind.TAGS,
  factTypes: FilterKind.FACT_TYPES,
  categories: FilterKind.CATEGORIES,
  sessionId: FilterKind.SESSION_ID,
  metadataTokens: FilterKind.METADATA_TOKENS,
  saidFrom: FilterKind.SAID_FROM,
  saidTo: FilterKind.SAID_TO,
};

export function toWireFilterKinds(names: readonly FilterName[]): FilterKind[] {
  return names.map((name) => FILTER_KINDS[name]);
}

/** Passes over kinds from a later protocol. */
export function fromWireFilterKinds(kinds: readonly FilterKind[]): FilterName[] {
  return FILTER_NAMES.filter((name) => kinds.includes(FILTER_KINDS[name]));
}

export function toWireAttributes(attributes: EntryAttributes): Attributes {
  return create(AttributesSchema, {
    tags: [...attributes.tags],
    factType: attributes.factType,
    category: attributes.category,
    sessionId: attributes.sessionId,
    metadataTokens: [...attributes.metadataTokens],
    saidAtMs: BigInt(attributes.saidAt),
    validFromMs: BigInt(attributes.validFrom),
    validUntilMs: BigInt(attributes.validUntil),
  });
}

export function fromWireAttributes(wire: Attributes = create(AttributesSchema)): EntryAttributes {
  return {
    tags: wire.tags,
    factType: wire.factType,
    category: wire.category,
    sessionId: wire.sessionId,
    metadataTokens: wire.metadataTokens,
    saidAt: Number(wire.saidAtMs),
    validFrom: Number(wire.validFromMs),
    validUntil: Number(wire.validUntilMs),
  };
}

export function toWireFilter(filter: EntryFilter): Filter {
  return create(FilterSchema, {
    validAtMs: BigInt(validityInstant(filter)),
    tags: filter.tags?.slice(),
    factTypes: filter.factTypes?.slice(),
    categories: filter.categories?.slice(),
    sessionId: filter.sessionId,
    metadataTokens: filter.metadataTokens?.slice(),
    saidFromMs: filter.saidFrom === undefined ? undefined : BigInt(filter.saidFrom),
    saidToMs: filter.saidTo === undefined ? undefined : BigInt(filter.saidTo),
  });
}

export function fromWireFilter(wire: Filter = create(FilterSchema)): EntryFilter {
  return {
    asOf: Number(wire.validAtMs),
    tags: wire.tags,
    factTypes: wire.factTypes,
    categories: wire.categories,
    sessionId: wire.sessionId,
    metadataTokens: wire.metadataTokens,
    saidFrom: wire.saidFromMs === undefined ? undefined : Number(wire.saidFromMs),
    saidTo: wire.saidToMs === undefined ? undefined : Number(wire.saidToMs),
  };
}

export function toWireVector(vector: Float32Array): Vector {
  return create(VectorSchema, { values: Array.from(vector) });
}
