"""Mem0 as installed, storing in the folder that is named. It answers each line of JSON with one."""

import json
import os
import sys
import time
from pathlib import Path
from typing import Any

FOLDER = Path(sys.argv[1])
USER = "bench"

# Mem0 reads these when it is imported.
os.environ["MEM0_TELEMETRY"] = "False"
os.environ["MEM0_DIR"] = str(FOLDER)
os.environ["HF_HUB_DISABLE_TELEMETRY"] = "1"

from mem0 import Memory  # type: ignore[import-not-found, import-untyped, unused-ignore]  # noqa: E402

CONFIG = {
    "embedder": {
        "provider": "huggingface",
        "config": {"model": "sentence-transformers/all-MiniLM-L6-v2", "embedding_dims": 384},
    },
    "vector_store": {
        "provider": "qdrant",
        "config": {"path": str(FOLDER / "qdrant"), "embedding_model_dims": 384},
    },
    # It is constructed, and with infer=False never called.
    "llm": {
        "provider": "openai",
        "config": {"api_key": "unused", "openai_base_url": "http://127.0.0.1:9/v1"},
    },
    "history_db_path": str(FOLDER / "history.db"),
}


def perform(memory: Memory, request: dict[str, Any]) -> int:
    """Returns how many memories were found, added or counted."""
    if "search" in request:
        return len(memory.search(request["search"], filters={"user_id": USER}, top_k=10)["results"])
    if "add" in request:
        messages = [{"role": "user", "content": text} for text in request["add"]]
        return len(memory.add(messages, user_id=USER, infer=False)["results"])
    store = memory.vector_store
    return int(store.client.count(store.collection_name).count)


def main() -> None:
    # Whatever a library prints must not be taken for an answer.
    answers, sys.stdout = sys.stdout, sys.stderr
    memory = Memory.from_config(CONFIG)
    for line in sys.stdin:
        request = json.loads(line)
        started = time.perf_counter()
        count = perform(memory, request)
        duration_ms = (time.perf_counter() - started) * 1000
        print(json.dumps({"count": count, "durationMs": duration_ms}), file=answers, flush=True)
    memory.vector_store.client.close()


if __name__ == "__main__":
    main()
