"""`EngineService` over Mem0. A memory is one or more of Mem0's, each a passage of its text."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import grpc

from astrocyte_client.gen.plugin.v1 import engine_pb2 as pb
from astrocyte_client.gen.plugin.v1.engine_pb2_grpc import EngineServiceServicer
from astrocyte_client.gen.plugin.v1.index_pb2 import FILTER_KIND_UNSPECIFIED, FilterKind

from .contents import Contents
from .passages import MIN_LENGTH, split_passages
from .payload import owner_of, to_filters, to_metadata

if TYPE_CHECKING:
    from mem0 import Memory

# Each passage is one call to the embedder, and a memory's must all fit in one deadline.
MAX_RETAIN_BYTES = 16 * 1024
MAX_PASSAGES = MAX_RETAIN_BYTES // MIN_LENGTH + 1

# Writes to one bank take turns. With this many locks, those to different banks seldom do.
LOCK_COUNT = 64

# When long memories crowd others out, Mem0 is asked for this many times more.
WIDENING = 4

CAPABILITIES = pb.EngineCapabilities(
    filters=[name for name, number in FilterKind.items() if number != FILTER_KIND_UNSPECIFIED],
    forget=True,
    max_retain_bytes=MAX_RETAIN_BYTES,
)

Passage = dict[str, Any]


@contextmanager
def reporting(context: grpc.ServicerContext) -> Iterator[None]:
    """Names a failure by its type alone, since an embedder's message may quote a memory."""
    try:
        yield
    except Exception as error:
        context.abort(grpc.StatusCode.UNAVAILABLE, f"Mem0 failed with {type(error).__name__}")


def to_hits(found: Iterable[Passage]) -> list[pb.EngineHit]:
    """Each memory's best passage, best first."""
    hits: dict[str, pb.EngineHit] = {}
    for passage in found:
        source_id = passage["metadata"]["source_id"]
        text = passage["memory"] if passage["metadata"]["passage_count"] > 1 else ""
        hits.setdefault(source_id, pb.EngineHit(ids=[source_id], text=text, score=passage["score"]))
    return list(hits.values())


class Engine(EngineServiceServicer):
    def __init__(self, memory: "Memory", contents: Contents) -> None:
        self._memory = memory
        self._contents = contents
        self._locks = [threading.Lock() for _ in range(LOCK_COUNT)]

    def PrepareEngine(
        self, request: pb.PrepareEngineRequest, context: grpc.ServicerContext
    ) -> pb.PrepareEngineResponse:
        with reporting(context):
            return pb.PrepareEngineResponse(identity=self._contents.identify())

    def RetainMemories(
        self, request: pb.RetainMemoriesRequest, context: grpc.ServicerContext
    ) -> pb.RetainMemoriesResponse:
        if any(len(memory.text.encode()) > MAX_RETAIN_BYTES for memory in request.memories):
            problem = f"a text is longer than {MAX_RETAIN_BYTES} bytes"
            context.abort(grpc.StatusCode.INVALID_ARGUMENT, problem)
        owner = owner_of(request.namespace, request.bank_id)
        memories = {memory.id: memory for memory in request.memories}
        with reporting(context), self._lock_of(owner):
            stored = self._find_passages(owner, list(memories))
            for source_id, memory in memories.items():
                # The host has given up on this call, and may since have forgotten the memory.
                if not context.is_active():
                    raise TimeoutError
                own = [each for each in stored if each["metadata"]["source_id"] == source_id]
                self._replace(owner, memory, own)
        return pb.RetainMemoriesResponse()

    def RecallMemories(
        self, request: pb.RecallMemoriesRequest, context: grpc.ServicerContext
    ) -> pb.RecallMemoriesResponse:
        filters = to_filters(owner_of(request.namespace, request.bank_id), request.filter)
        top_k = request.limit
        with reporting(context):
            while True:
                found = self._memory.search(request.query, filters=filters, top_k=top_k)["results"]
                hits = to_hits(found)
                if len(hits) >= request.limit or len(found) < top_k:
                    return pb.RecallMemoriesResponse(hits=hits[: request.limit])
                top_k *= WIDENING

    def ForgetMemories(
        self, request: pb.ForgetMemoriesRequest, context: grpc.ServicerContext
    ) -> pb.ForgetMemoriesResponse:
        owner = owner_of(request.namespace, request.bank_id)
        with reporting(context), self._lock_of(owner):
            for passage in self._find_passages(owner, list(request.ids)):
                self._memory.delete(passage["id"])
        return pb.ForgetMemoriesResponse()

    def _lock_of(self, owner: str) -> threading.Lock:
        return self._locks[hash(owner) % LOCK_COUNT]

    def _find_passages(self, owner: str, source_ids: list[str]) -> list[Passage]:
        filters = {"user_id": owner, "source_id": {"in": source_ids}}
        listed = self._memory.get_all(filters=filters, top_k=len(source_ids) * MAX_PASSAGES)
        return list(listed["results"])

    def _replace(self, owner: str, memory: pb.EngineMemory, stored: list[Passage]) -> None:
        """A crash here leaves the call unanswered, so the host repeats it."""
        passages = split_passages(memory.text)
        metadata = {**to_metadata(memory), "passage_count": len(passages)}
        digests = [each["metadata"]["source_digest"] for each in stored]
        if digests == [metadata["source_digest"]] * len(passages):
            return
        for passage in stored:
            self._memory.delete(passage["id"])
        messages = [{"role": "user", "content": passage} for passage in passages]
        self._memory.add(messages, user_id=owner, metadata=metadata, infer=False)
