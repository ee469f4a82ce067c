"""Turns the JSON of requests into the engine's objects."""

from http import HTTPStatus

import qdrant_edge as edge

from protocol import ApiError, Json, require_known

CLAUSES = ("must", "should", "must_not")


def to_filter(body: Json | None) -> edge.Filter | None:
    if body is None:
        return None
    require_known(body, *CLAUSES)
    return edge.Filter(
        must=to_conditions(body.get("must")),
        should=to_conditions(body.get("should")),
        must_not=to_conditions(body.get("must_not")),
    )


def to_conditions(clause: list[Json] | None) -> "list[edge.ConditionType] | None":
    return None if clause is None else [to_condition(condition) for condition in clause]


def to_condition(body: Json) -> edge.FieldCondition:
    require_known(body, "key", "match", "range")
    if "range" in body:
        return edge.FieldCondition(body["key"], range=edge.RangeFloat(**body["range"]))
    if "any" in body["match"]:
        return edge.FieldCondition(body["key"], match=edge.MatchAny(**body["match"]))
    return edge.FieldCondition(body["key"], match=edge.MatchValue(**body["match"]))


def to_index(schema: Json) -> edge.KeywordIndexParams | edge.IntegerIndexParams:
    settings = {name: value for name, value in schema.items() if name != "type"}
    if schema["type"] == "keyword":
        return edge.KeywordIndexParams(**settings)
    if schema["type"] == "integer":
        return edge.IntegerIndexParams(**settings)
    raise ApiError(HTTPStatus.NOT_IMPLEMENTED, "The stand-in has keyword and integer indexes only")


def to_update(operation: Json) -> edge.UpdateOperation:
    require_known(operation, "upsert", "delete")
    if "delete" in operation:
        require_known(operation["delete"], "filter")
        selection = to_filter(operation["delete"]["filter"])
        if selection is None:
            raise ValueError("a deletion needs a filter")
        return edge.UpdateOperation.delete_points_by_filter(selection)
    upsert = operation["upsert"]
    require_known(upsert, "points", "update_mode")
    modes = {"upsert": None, "insert_only": edge.UpdateMode.InsertOnly}
    points = [edge.Point(**point) for point in upsert["points"]]
    mode = modes[upsert.get("update_mode", "upsert")]
    return edge.UpdateOperation.upsert_points(points, update_mode=mode)
