"""Needs no model. The tests that do are in test/sdk/python-sentence-transformers.test.ts."""

import threading
from concurrent.futures import ThreadPoolExecutor

from astrocyte_sentence_transformers.turns import Turns

DOCUMENTS = 20


def test_a_query_goes_before_documents_that_came_earlier() -> None:
    turns = Turns()
    arrived = threading.Semaphore(0)
    order: list[str] = []

    class AnnouncingCondition(threading.Condition):
        def wait(self, timeout: float | None = None) -> bool:
            arrived.release()
            return super().wait(timeout)

    turns._changed = AnnouncingCondition()

    def work(name: str) -> None:
        with turns.take(is_urgent=name == "query"):
            order.append(name)

    with ThreadPoolExecutor(DOCUMENTS + 1) as pool, turns.take(is_urgent=False):
        for name in [*["document"] * DOCUMENTS, "query"]:
            pool.submit(work, name)
            assert arrived.acquire(timeout=30)

    assert order == ["query", *["document"] * DOCUMENTS]
