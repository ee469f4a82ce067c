"""How banks, attributes and filters are put to Mem0."""

import hashlib
import json

from astrocyte_client.gen.plugin.v1.engine_pb2 import EngineMemory
from astrocyte_client.gen.plugin.v1.index_pb2 import Filter


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()


def owner_of(namespace: str, bank_id: str) -> str:
    """Mem0's `user_id`. It would trim a bank's own name, and take `*` for everyone."""
    return digest([namespace, bank_id])


def to_metadata(memory: EngineMemory) -> dict[str, object]:
    """The caller's metadata is left out, since Mem0 gives some keys a meaning.

    Filters need only its tokens, and hits get it from the host's ledger.
    """
    attributes = memory.attributes
    metadata = {
        "source_id": memory.id,
        "tags": list(attributes.tags),
        "fact_type": attributes.fact_type,
        "category": attributes.category,
        "session_id": attributes.session_id,
        "metadata_tokens": list(attributes.metadata_tokens),
        "said_at_ms": attributes.said_at_ms,
        "valid_from_ms": attributes.valid_from_ms,
        "valid_until_ms": attributes.valid_until_ms,
    }
    return {**metadata, "source_digest": digest([memory.text, metadata])}


def to_filters(owner: str, wanted: Filter) -> dict[str, object]:
    conditions: list[dict[str, object]] = [
        {"valid_from_ms": {"lte": wanted.valid_at_ms}},
        {"valid_until_ms": {"gt": wanted.valid_at_ms}},
    ]
    any_of = [
        ("tags", list(wanted.tags)),
        ("fact_type", list(wanted.fact_types)),
        ("category", list(wanted.categories)),
        ("session_id", [wanted.session_id] if wanted.HasField("session_id") else []),
        *(("metadata_tokens", [token]) for token in wanted.metadata_tokens),
    ]
    # Under `in`, a `*` is no wildcard.
    conditions += [{key: {"in": values}} for key, values in any_of if values]
    if wanted.HasField("said_from_ms"):
        conditions.append({"said_at_ms": {"gte": wanted.said_from_ms}})
    if wanted.HasField("said_to_ms"):
        conditions.append({"said_at_ms": {"lte": wanted.said_to_ms}})
    # Mem0's `AND` keeps only the last condition on a key. `$and` reaches Qdrant as it is.
    return {"user_id": owner, "$and": conditions}
