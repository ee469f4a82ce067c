"""The rules of strict mode, which the server applies before the engine sees a request."""

from dataclasses import dataclass
from http import HTTPStatus

from protocol import ApiError, Json
from translation import CLAUSES

# Hosted clusters refuse unindexed filters, so every new collection here does too.
DEFAULT_RULES: Json = {
    "enabled": True,
    "unindexed_filtering_retrieve": False,
    "unindexed_filtering_update": False,
}

ENFORCED_RULES = (
    *DEFAULT_RULES,
    "max_query_limit",
    "max_timeout",
    "upsert_max_batchsize",
    "filter_max_conditions",
    "condition_max_size",
    "search_allow_exact",
    "max_payload_index_count",
)


def violation(message: str) -> ApiError:
    return ApiError(HTTPStatus.BAD_REQUEST, f"Bad request: {message}")


def list_conditions(selection: Json | None) -> list[Json]:
    return [condition for clause in CLAUSES for condition in (selection or {}).get(clause, [])]


def can_serve(index: Json, condition: Json) -> bool:
    if "range" in condition:
        return index.get("type") == "integer" and bool(index.get("range", True))
    match = condition["match"]
    if all(isinstance(value, str) for value in match.get("any", [match.get("value")])):
        return index.get("type") == "keyword"
    return index.get("type") == "integer" and bool(index.get("lookup", True))


@dataclass(frozen=True)
class StrictMode:
    rules: Json
    indexes: Json

    def exceeds(self, rule: str, value: int) -> bool:
        return rule in self.rules and value > self.rules[rule]

    def check_limit(self, rule: str, value: int, name: str) -> None:
        if self.exceeds(rule, value):
            raise violation(f'Limit exceeded {value} > {self.rules[rule]} for "{name}"')

    def check_filter(self, selection: Json | None, unindexed_rule: str) -> None:
        conditions = list_conditions(selection)
        for condition in conditions:
            is_indexed = can_serve(self.indexes.get(condition["key"], {}), condition)
            if self.rules.get(unindexed_rule) is False and not is_indexed:
                raise violation(f'Index required but not found for "{condition["key"]}"')
            size = len(condition.get("match", {}).get("any", []))
            if self.exceeds("condition_max_size", size):
                limit = self.rules["condition_max_size"]
                raise violation(f"Condition size limit reached ({size} > {limit})")
        if self.exceeds("filter_max_conditions", len(conditions)):
            limit = self.rules["filter_max_conditions"]
            raise violation(f"Filter condition limit reached ({len(conditions)} > {limit})")

    def check_read(self, body: Json) -> None:
        self.check_limit("max_query_limit", body.get("limit", 0), "limit")
        self.check_filter(body.get("filter"), "unindexed_filtering_retrieve")
        if self.rules.get("search_allow_exact") is False and body.get("exact"):
            raise violation("Exact search disabled!")

    def check_search(self, body: Json, hnsw: Json) -> None:
        self.check_read(body)
        keys = [condition["key"] for condition in list_conditions(body.get("filter"))]
        names_tenant = any(self.indexes.get(key, {}).get("is_tenant") for key in keys)
        has_graph = hnsw["m"] > 0 or (names_tenant and hnsw.get("payload_m", 0) > 0)
        if self.rules.get("search_allow_exact") is False and not has_graph:
            raise violation("Request is forbidden because global vector indexing is disabled")

    def check_update(self, operation: Json) -> None:
        points = operation.get("upsert", {}).get("points", [])
        self.check_limit("upsert_max_batchsize", len(points), "upsert limit")
        self.check_filter(operation.get("delete", {}).get("filter"), "unindexed_filtering_update")

    def check_new_index(self) -> None:
        if self.exceeds("max_payload_index_count", len(self.indexes) + 1):
            limit = self.rules["max_payload_index_count"]
            raise violation(f"Collection has the maximum number of payload indices ({limit})")
