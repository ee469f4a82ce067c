"""The identity of what Mem0 holds."""

import threading
import uuid
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mem0 import Memory

# It has no owner, so no search finds it.
MARKER_ID = "a57c0c17-e000-4000-8000-000000000001"


class Contents:
    """Keeps a token among the memories, so that whatever loses them loses it too."""

    def __init__(self, memory: "Memory", model_name: str) -> None:
        self._store = memory.vector_store
        self._model_name = model_name
        self._lock = threading.Lock()

    def identify(self) -> str:
        store = self._store
        with self._lock:
            if not store.client.collection_exists(store.collection_name):
                store.create_col(store.embedding_model_dims, store.on_disk)
            if store.get(MARKER_ID) is None:
                payload = {"identity": str(uuid.uuid4()), "model": self._model_name}
                store.insert([[1.0] * store.embedding_model_dims], [payload], [MARKER_ID])
            marker = store.get(MARKER_ID).payload
        if marker["model"] != self._model_name:
            # A second collection would leave this one with memories that no forget can reach.
            raise ValueError(
                f"it was filled by the embedder {marker['model']}, not {self._model_name}. "
                "To change, delete the data folder or the collection: Astrocyte fills it again"
            )
        return str(marker["identity"])
