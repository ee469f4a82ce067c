"""One collection: a shard of Qdrant's engine, and the settings that a server keeps beside it."""

import json
import shutil
from http import HTTPStatus
from pathlib import Path

import qdrant_edge as edge

from protocol import ApiError, Json, require_known
from strict_mode import DEFAULT_RULES, ENFORCED_RULES, StrictMode
from translation import to_filter, to_index, to_update

# Written last and deleted first, so that a folder without it is what a crash left.
SETTINGS_FILE = "settings.json"
CLUSTER_DEFAULTS = {"shard_number": 1, "replication_factor": 1, "write_consistency_factor": 1}
HNSW_DEFAULTS = {"m": 16, "ef_construct": 100, "full_scan_threshold": 10_000}
DEFAULT_LIMIT = 10
COMPLETED = {"operation_id": 0, "status": "completed"}


def to_record(point: edge.Record | edge.ScoredPoint) -> Json:
    return {
        "id": point.id if isinstance(point.id, int) else str(point.id),
        "payload": point.payload,
    }


class Collection:
    """Shards and replicas are recorded and have no effect. No HNSW graph is ever built."""

    def __init__(self, folder: Path, shard: edge.EdgeShard, settings: Json) -> None:
        self.folder = folder
        self.shard = shard
        self.config: Json = settings["config"]
        self.indexes: Json = settings["indexes"]

    @classmethod
    def load(cls, folder: Path) -> "Collection":
        settings = json.loads((folder / SETTINGS_FILE).read_text())
        return cls(folder, edge.EdgeShard.load(str(folder / "shard")), settings)

    @classmethod
    def create(cls, folder: Path, body: Json) -> "Collection":
        require_known(body, "vectors", "hnsw_config", *CLUSTER_DEFAULTS)
        vectors = body["vectors"]
        params = edge.EdgeVectorParams(vectors["size"], getattr(edge.Distance, vectors["distance"]))
        cluster = {name: body.get(name, default) for name, default in CLUSTER_DEFAULTS.items()}
        config = {
            "params": {"vectors": vectors, **cluster},
            "hnsw_config": HNSW_DEFAULTS | body.get("hnsw_config", {}),
            "optimizer_config": {"default_segment_number": 0, "flush_interval_sec": 5},
            "strict_mode_config": dict(DEFAULT_RULES),
        }
        shutil.rmtree(folder, ignore_errors=True)
        (folder / "shard").mkdir(parents=True)
        engine_config = edge.EdgeConfig(vectors=params, max_search_threads=1)
        shard = edge.EdgeShard.create(str(folder / "shard"), engine_config)
        collection = cls(folder, shard, {"config": config, "indexes": {}})
        collection.save_settings()
        return collection

    @property
    def strict_mode(self) -> StrictMode:
        rules = self.config["strict_mode_config"]
        return StrictMode(rules if rules["enabled"] else {}, self.indexes)

    def save_settings(self) -> None:
        draft = self.folder / "settings.draft"
        draft.write_text(json.dumps({"config": self.config, "indexes": self.indexes}))
        draft.replace(self.folder / SETTINGS_FILE)

    def drop(self) -> None:
        (self.folder / SETTINGS_FILE).unlink()
        self.shard.close()
        shutil.rmtree(self.folder)

    def describe(self, _body: Json) -> Json:
        schema = {
            field: {"data_type": index["type"], "params": index, "points": 0}
            for field, index in self.indexes.items()
        }
        health = {"status": "green", "optimizer_status": "ok", "segments_count": 1}
        return {**health, "config": self.config, "payload_schema": schema}

    def configure(self, body: Json) -> bool:
        require_known(body, "strict_mode_config")
        require_known(body["strict_mode_config"], *ENFORCED_RULES)
        self.config["strict_mode_config"].update(body["strict_mode_config"])
        self.save_settings()
        return True

    def create_index(self, body: Json) -> Json:
        field, schema = body["field_name"], body["field_schema"]
        self.strict_mode.check_new_index()
        self.shard.update(edge.UpdateOperation.create_field_index(field, to_index(schema)))
        self.indexes[field] = schema
        self.save_settings()
        return COMPLETED

    def check_dimensions(self, vector: list[float] | Json) -> None:
        size = self.config["params"]["vectors"]["size"]
        if isinstance(vector, list) and len(vector) != size:
            problem = f"Vector dimension error: expected dim: {size}, got {len(vector)}"
            raise ApiError(HTTPStatus.BAD_REQUEST, f"Wrong input: {problem}")

    def update(self, body: Json) -> list[Json]:
        updates = [to_update(operation) for operation in body["operations"]]
        for operation in body["operations"]:
            self.strict_mode.check_update(operation)
            for point in operation.get("upsert", {}).get("points", []):
                self.check_dimensions(point["vector"])
        for update in updates:
            self.shard.update(update)
        return [COMPLETED for _ in updates]

    def retrieve(self, body: Json) -> list[Json]:
        require_known(body, "ids", "with_payload")
        points = self.shard.retrieve(body["ids"], body.get("with_payload", True), False)
        return [to_record(point) for point in points]

    def query(self, body: Json) -> Json:
        require_known(body, "query", "filter", "limit", "offset", "with_payload")
        request = edge.QueryRequest(
            query=edge.Query.Nearest(body["query"]),
            filter=to_filter(body.get("filter")),
            limit=body.get("limit", DEFAULT_LIMIT),
            offset=body.get("offset"),
            with_payload=body.get("with_payload", False),
        )
        self.strict_mode.check_search(body, self.config["hnsw_config"])
        self.check_dimensions(body["query"])
        points = [
            {**to_record(point), "score": point.score, "version": point.version}
            for point in self.shard.query(request)
        ]
        return {"points": points}

    def scroll(self, body: Json) -> Json:
        require_known(body, "filter", "limit", "offset", "with_payload")
        request = edge.ScrollRequest(
            filter=to_filter(body.get("filter")),
            limit=body.get("limit", DEFAULT_LIMIT),
            offset=body.get("offset"),
            with_payload=body.get("with_payload", True),
        )
        self.strict_mode.check_read(body)
        points, following = self.shard.scroll(request)
        return {"points": [to_record(point) for point in points], "next_page_offset": following}

    def count(self, body: Json) -> Json:
        require_known(body, "filter", "exact")
        exact = body.get("exact", True)
        request = edge.CountRequest(exact, to_filter(body.get("filter")))
        self.strict_mode.check_read({**body, "exact": exact})
        return {"count": self.shard.count(request)}
