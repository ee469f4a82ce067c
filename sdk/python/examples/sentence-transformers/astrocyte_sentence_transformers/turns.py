"""Shares a model between threads."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

import grpc

Result = TypeVar("Result")

# The most texts in one turn, and so the most that a query waits for.
TEXTS_PER_TURN = 8


class Turns:
    """One thread at a time, since a model's tokenizer keeps state. Urgent ones go first."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._is_taken = False
        self._urgent_waiting = 0

    @contextmanager
    def take(self, *, is_urgent: bool) -> Iterator[None]:
        with self._changed:
            self._urgent_waiting += is_urgent
            while self._is_taken or (self._urgent_waiting > 0 and not is_urgent):
                self._changed.wait()
            self._urgent_waiting -= is_urgent
            self._is_taken = True
        try:
            yield
        finally:
            with self._changed:
                self._is_taken = False
                self._changed.notify_all()

    def run(
        self,
        work: Callable[[list[str]], list[Result]],
        texts: Sequence[str],
        context: grpc.ServicerContext,
        *,
        is_urgent: bool,
    ) -> list[Result]:
        """Gives a result for each text, a few texts a turn. It stops if the caller has gone."""
        # A turn's texts are padded to its longest, so those of like length go together.
        order = sorted(range(len(texts)), key=lambda index: len(texts[index]))
        results: dict[int, Result] = {}
        for start in range(0, len(order), TEXTS_PER_TURN):
            indexes = order[start : start + TEXTS_PER_TURN]
            with self.take(is_urgent=is_urgent):
                if not context.is_active():
                    context.abort(grpc.StatusCode.CANCELLED, "the caller has gone")
                done = work([texts[index] for index in indexes])
            results.update(zip(indexes, done, strict=True))
        return [results[index] for index in range(len(texts))]
