"""Sets Mem0 up to keep what it is sent in one place, and to tell nobody."""

import json
import os
import threading
from pathlib import Path
from typing import Any

from .contents import Contents

SECTIONS = ("embedder", "vector_store")

# Mem0 always makes an LLM client, which `infer=False` never calls. It gets no real key or host.
UNUSED_LLM = {
    "provider": "openai",
    "config": {"api_key": "unused", "openai_base_url": "http://unused.invalid"},
}


class NoHistory:
    """Stands in for Mem0's history, which keeps the text of each memory after its deletion."""

    def add_history(self, *_args: object, **_kwargs: object) -> None:
        pass


class OneAtATime:
    """Mem0's embedded Qdrant has no locks of its own."""

    def __init__(self, client: object) -> None:
        self._client = client
        self._lock = threading.Lock()

    def __getattr__(self, name: str) -> object:
        method = getattr(self._client, name)

        def call(*args: object, **kwargs: object) -> object:
            with self._lock:
                return method(*args, **kwargs)

        return call


def read_config(path: Path) -> dict[str, Any]:
    """Reads the sections of Mem0's own configuration that have an effect here."""
    try:
        # From bytes, JSON is read in any of the encodings that editors save it in.
        config = json.loads(path.read_bytes())
    except ValueError as error:
        raise ValueError(f"{path} is not JSON: {error}") from error
    if not isinstance(config, dict) or "embedder" not in config:
        raise ValueError(f"{path} must be an object with an embedder")
    for key, section in config.items():
        if key not in SECTIONS:
            raise ValueError(
                f"{path}: {key} would have no effect. Set only {' and '.join(SECTIONS)}"
            )
        if not isinstance(section, dict) or not isinstance(section.get("provider"), str):
            raise ValueError(f"{path}: {key} must be an object with a provider")
        if not isinstance(section.setdefault("config", {}), dict):
            raise ValueError(f"{path}: {key}.config must be an object")
    if (
        config.setdefault("vector_store", {"provider": "qdrant", "config": {}})["provider"]
        != "qdrant"
    ):
        raise ValueError(f"{path}: vector_store must be qdrant. Mem0's others filter differently")
    return config


def open_memory(config: dict[str, Any], data_dir: Path) -> tuple[Any, Contents]:
    """Gives Mem0's `Memory`. Raises a `ValueError` for what an operator can mend."""
    data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
    # Mem0 reads both when it is imported.
    os.environ["MEM0_TELEMETRY"] = "False"
    os.environ["MEM0_DIR"] = str(data_dir)
    from mem0 import Memory
    from mem0.utils.factory import EmbedderFactory

    embedder = config["embedder"]
    try:
        model = EmbedderFactory.create(embedder["provider"], dict(embedder["config"]), None)
        dimensions = len(model.embed("Hello", "search"))
    except Exception as error:
        raise ValueError(f"Mem0's embedder does not work: {error}") from error

    # Mem0's own default is a folder in /tmp. A server's address, where there is one, wins.
    defaults = {"path": str(data_dir / "qdrant"), "collection_name": "astrocyte"}
    store = {**defaults, "embedding_model_dims": dimensions, **config["vector_store"]["config"]}
    if store["embedding_model_dims"] != dimensions:
        raise ValueError(
            f"embedding_model_dims must be {dimensions}, as the embedder's vectors are"
        )
    try:
        memory = Memory.from_config(
            {
                "embedder": embedder,
                "vector_store": {"provider": "qdrant", "config": store},
                "llm": UNUSED_LLM,
                "history_db_path": ":memory:",
            }
        )
        memory.db = NoHistory()
        if memory.vector_store.is_local:
            memory.vector_store.client = OneAtATime(memory.vector_store.client)
        model_name = f"{embedder['provider']} {model.config.model} ({dimensions} dimensions)"
        contents = Contents(memory, model_name)
        contents.identify()
    except Exception as error:
        raise ValueError(f"Mem0's vector store cannot be used: {error}") from error
    return memory, contents
