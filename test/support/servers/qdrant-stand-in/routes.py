"""The part of Qdrant's REST API that the store and its tests use."""

import re
from collections.abc import Callable
from http import HTTPStatus
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from collection import SETTINGS_FILE, Collection
from protocol import ApiError, Json

COLLECTION_PATH = re.compile(r"/collections/([\w-]{1,255})(/.+)?")

ACTIONS: dict[tuple[str, str], Callable[[Collection, Json], object]] = {
    ("GET", ""): Collection.describe,
    ("PATCH", ""): Collection.configure,
    ("PUT", "/index"): Collection.create_index,
    ("POST", "/points"): Collection.retrieve,
    ("POST", "/points/batch"): Collection.update,
    ("POST", "/points/query"): Collection.query,
    ("POST", "/points/scroll"): Collection.scroll,
    ("POST", "/points/count"): Collection.count,
}


class Routes:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        saved = [file.parent for file in folder.glob(f"*/{SETTINGS_FILE}")]
        self.collections = {path.name: Collection.load(path) for path in saved}

    def answer(self, method: str, target: str, body: Json) -> object:
        url = urlsplit(target)
        if (method, url.path) == ("GET", "/collections"):
            return {"collections": [{"name": name} for name in self.collections]}
        match = COLLECTION_PATH.fullmatch(url.path)
        if match is None:
            raise ApiError(HTTPStatus.NOT_FOUND, "No such path")
        name, route = match[1], (method, match[2] or "")
        if route == ("PUT", ""):
            return self.create(name, body)
        if route == ("DELETE", ""):
            return self.drop(name)
        if route not in ACTIONS:
            raise ApiError(HTTPStatus.NOT_IMPLEMENTED, f"The stand-in does not implement {route}")
        if name not in self.collections:
            raise ApiError(HTTPStatus.NOT_FOUND, f"Not found: Collection `{name}` doesn't exist!")
        collection = self.collections[name]
        for timeout in parse_qs(url.query).get("timeout", []):
            collection.strict_mode.check_limit("max_timeout", int(timeout), "timeout")
        return ACTIONS[route](collection, body)

    def create(self, name: str, body: Json) -> bool:
        if name in self.collections:
            raise ApiError(HTTPStatus.CONFLICT, f"Wrong input: Collection `{name}` already exists!")
        self.collections[name] = Collection.create(self.folder / name, body)
        return True

    def drop(self, name: str) -> bool:
        collection = self.collections.pop(name, None)
        if collection is not None:
            collection.drop()
        return collection is not None
